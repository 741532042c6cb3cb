// The template in the reference's units, so that the two can be subtracted or blended.
import { voxelVolume } from '../../../src-solver/image/grid.js';
import type { Image } from '../../../src-solver/image/image.js';
import { REDUCED_VOXELS, WORKING_LIMIT } from '../../../src-solver/large/plan.js';
import { reduceImage, reduceMask, sizeAtStep, stepFor } from '../../../src-solver/large/reduce.js';
import { DEFAULT_OPTIONS } from '../../../src-solver/methods/schema.js';
import { type Mass, measureMass } from '../../../src-solver/mass/mass.js';
import { scaleInReport } from '../../../src-solver/mass/masses.js';
import { type MassScale, massScales } from '../../../src-solver/mass/scale.js';
import type { Report } from '../../../src-solver/contract/registration.js';
import { imageOf } from './motion.js';
import { automaticWindow } from '../sampling/ranges.js';
import { remembered } from '../remembered.js';
import { type Space, type Study } from '../study.js';

/** value ↦ factor · value + shift. */
export interface Conversion {
  factor: number;
  shift: number;
}

/** Windows that differ by more than this are taken to be in different units, such as 8 and 16 bits. */
const DIFFERENT_UNITS = 3;

/** By image, then by mask (the image itself stands for none), then by scale. */
const massesOf = remembered((_image: Image) => remembered<Image, Record<string, Mass>>(() => ({})));
/** By template, then by reference. */
const automaticScales = remembered((template: Image) =>
  remembered((reference: Image) => massScales([template, reference], 'auto')),
);
const scalesOfRun = remembered((_report: Report): Partial<Record<Space, MassScale>> => ({}));
const reducedCopy = remembered((image: Image) =>
  reduceImage(image, sizeAtStep(image.grid, stepFor(image.grid, REDUCED_VOXELS))),
);

/** The copy that the run was solved on, if there was one. Before a run, a very large image is reduced likewise. */
function weighedImage(study: Study, space: Space): Image {
  const [image, { registration }] = [imageOf(study, space), study];
  if (registration) return registration.reduction?.pair()[space] ?? image;
  return image.data.length > WORKING_LIMIT ? reducedCopy(image) : image;
}

/** As the run found it, or as one would. An image that is still alone is judged alone. */
function scaleOf(study: Study, space: Space): MassScale {
  const report = study.registration?.report;
  if (report) return (scalesOfRun(report)[space] ??= scaleInReport(report, space, weighedImage(study, space)));
  const weighed = (side: Space): Image => weighedImage(study, study[side] ? side : space);
  return automaticScales(weighed('template'))(weighed('reference'))[space === 'template' ? 0 : 1];
}

function measured(study: Study, space: Space): Mass {
  const [image, given, scale] = [weighedImage(study, space), study[`${space}Mask`], scaleOf(study, space)];
  const mask = (): Image | undefined => given && reduceMask(given, imageOf(study, space), image);
  return (massesOf(image)(given ?? image)[`${scale.kind} ${scale.zero}`] ??= measureMass(image, scale, mask()));
}

/** What counts as mass in one of the images. */
export function massOf(study: Study, space: Space): Image {
  return measured(study, space).image;
}

/** Σ mass × voxel volume. */
export const totalMass: (mass: Image) => number = remembered(
  ({ grid, data }: Image) => voxelVolume(grid) * data.reduce((sum, value) => sum + value, 0),
);

export function isTransport({ registration, preview }: Study): boolean {
  return registration ? registration.transported !== undefined : preview !== undefined;
}

/** The template's total mass over the reference's. */
export function massRatio(study: Study): number {
  return (
    study.registration?.report.massRatio ?? totalMass(massOf(study, 'template')) / totalMass(massOf(study, 'reference'))
  );
}

/** Transport with a reach leaves the two totals as they are. */
export function isBalanced({ registration }: Study): boolean {
  return registration?.report.options.reach === undefined;
}

/** From an image's mass to the reference's values, with the two totals made equal as transport makes them. */
export function fromMass(study: Study, space: Space): Conversion {
  const { zero, sign } = measured(study, 'reference');
  return { factor: space === 'template' && isBalanced(study) ? sign / massRatio(study) : sign, shift: zero };
}

/** No conversion, unless the two images are plainly in different units: then window to window. */
export function sameUnits(study: Study): Conversion {
  const [from, to] = [automaticWindow(imageOf(study, 'template')), automaticWindow(imageOf(study, 'reference'))];
  const factor = (to.high - to.low) / (from.high - from.low);
  const differ = Math.max(factor, 1 / factor) > DIFFERENT_UNITS || from.low > to.high || to.low > from.high;
  return differ ? { factor, shift: to.low - factor * from.low } : { factor: 1, shift: 0 };
}

/** The value, in the reference's units, from which transport measures density: no mass, less the floor. */
export function densityOrigin(study: Study): number {
  const { floor } = study.registration?.report.options ?? DEFAULT_OPTIONS;
  const { kind, zero, sign, typical } = measured(study, 'reference');
  return kind === 'raw' ? zero : zero - sign * floor * typical;
}
