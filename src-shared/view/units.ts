// The template in the reference's units, so that the two can be subtracted or blended.
import { backgroundValue } from '../../src-solver/image/background.js';
import { voxelVolume } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { type DensityKind, OPTION_SCHEMA } from '../../src-solver/options.js';
import { chooseDensity, massImage } from '../../src-solver/transport/mass.js';
import { imageOf } from './motion.js';
import { automaticWindow, quantile, surveyImage } from './ranges.js';
import { remembered } from './remembered.js';
import type { Space, Study } from './study.js';

/** value ↦ factor · value + shift. */
export interface Conversion {
  factor: number;
  shift: number;
}

/** Windows that differ by more than this are taken to be in different units, such as 8 and 16 bits. */
const DIFFERENT_UNITS = 3;

const massesOf = remembered<Image, Partial<Record<DensityKind, Image>>>(() => ({}));
const densityOf = remembered((image: Image) => chooseDensity(image));

function kindOf(study: Study, space: Space): DensityKind {
  return study.registration?.report.density[space] ?? densityOf(imageOf(study, space));
}

/** What counts as mass in one of the images. */
export function massOf(study: Study, space: Space): Image {
  const [image, kind] = [imageOf(study, space), kindOf(study, space)];
  return (massesOf(image)[kind] ??= massImage(image, kind));
}

/** Σ mass × voxel volume. */
export const totalMass: (mass: Image) => number = remembered(
  ({ grid, data }: Image) => voxelVolume(grid) * data.reduce((sum, value) => sum + value, 0),
);

/** The pixel value that stands for no mass, read off the voxels that have some. */
function emptyValue(study: Study, space: Space): number {
  const [{ data }, mass] = [imageOf(study, space), massOf(study, space).data];
  const sign = signOf(study, space);
  const stride = 2 * Math.floor(data.length / 8000) + 1;
  const found: number[] = [];
  for (let at = 0; at < data.length; at += stride) if (mass[at] > 0) found.push(data[at] - sign * mass[at]);
  return found.length > 0 ? quantile(Float64Array.from(found).sort(), 0.5) : backgroundValue(imageOf(study, space));
}

function signOf(study: Study, space: Space): number {
  return kindOf(study, space) === 'dark' ? -1 : 1;
}

export function isTransport({ registration, preview }: Study): boolean {
  return registration ? registration.transported !== undefined : preview !== undefined;
}

/** Gives the template the reference's total mass, as transport does. */
export function equalMass(study: Study): Conversion {
  const ratio =
    study.registration?.report.massRatio ??
    totalMass(massOf(study, 'template')) / totalMass(massOf(study, 'reference'));
  const factor = (signOf(study, 'template') * signOf(study, 'reference')) / ratio;
  return { factor, shift: emptyValue(study, 'reference') - factor * emptyValue(study, 'template') };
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
  const floor = study.registration?.report.options.floor ?? OPTION_SCHEMA.floor.default;
  const added =
    kindOf(study, 'reference') === 'raw' ? 0 : floor * quantile(surveyImage(massOf(study, 'reference')), 0.99);
  return emptyValue(study, 'reference') - signOf(study, 'reference') * added;
}
