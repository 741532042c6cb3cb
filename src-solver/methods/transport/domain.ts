// Places the two masses in one box along the reference's axes, which is what the solver works on.
import { nameOf } from '../../contract/check-pair.js';
import { InputError } from '../../support/errors.js';
import { blur } from '../../image/filter.js';
import { type Grid, indexToWorld, sameGrid, voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import {
  type Affine,
  composeAffine,
  invertAffine,
  product,
  timesMatrix,
  translationAffine,
  transpose,
} from '../../image/matrix.js';
import { statisticsOf } from '../../image/statistics.js';
import type { Scope } from '../../kernels/memory.js';
import { WORKING_LIMIT } from '../../large/plan.js';
import type { RegistrationOptions } from '../../contract/options.js';
import { resampleWithin } from '../../transform/resample.js';
import { breaksPeriod, outerFaces, tissueOnBorder } from '../../mass/border.js';
import { type Box, centreToCentre, enclose, wallToWall, withinLimit } from './box.js';
import { type Density, sharpened, softened } from './conditioning.js';
import type { DensityPair } from './levels.js';
import type { Mass } from '../../mass/mass.js';
import type { Masses } from '../../mass/masses.js';

/** A box with this many times the voxels of both images together is mostly neither of them. */
const MOST_EXCESS = 30;
/** Tissue is cut off if it has this share of bright tissue's density in this share of a face. The box is then padded. */
const CUT = { density: 0.15, face: 0.02 };
/** The user is told only of a cut through dense tissue, or a wide one. A tracer's faint background is neither. */
const NOTABLE_CUTS = [
  { density: 0.5, face: 0.02 },
  { density: 0.25, face: 0.05 },
];

export interface Domain extends Box {
  /** From a point of the box to the template's space, before any transport. */
  toTemplate: Affine;
  /** What the box holds beyond the edge of an image. */
  background: 0 | 'edge';
  level: DensityPair;
  /** The level's template before its edges were softened. */
  density: Density;
  /** What was added to both densities, in the reference's mass units. */
  floor: number;
  tissueAtBorder: boolean;
}

/** A mass image on the box, averaged first where the box is coarser. */
export function onBox(
  scope: Scope,
  mass: Image,
  grid: Grid,
  affine: Affine,
  background: Domain['background'],
): Float32Array {
  const steps = composeAffine(invertAffine(indexToWorld(mass.grid)), composeAffine(affine, indexToWorld(grid)));
  const unmoved = steps.offset.every((voxels) => Math.abs(voxels) < 1e-6);
  const unturned = steps.matrix.every((row, i) => row.every((step, j) => Math.abs(step - Number(i === j)) < 1e-9));
  if (unmoved && unturned && sameGrid(mass.grid, { ...mass.grid, size: grid.size })) return mass.data;
  const sigmas = steps.matrix
    .map((row) => Math.hypot(...row))
    .map((step) => (step > 1.2 ? Math.sqrt(step ** 2 - 1) / 2 : 0));
  const source = sigmas.some(Boolean) ? blur(mass, sigmas) : mass;
  return resampleWithin(scope, source, grid, { affine, interpolation: 'linear', background });
}

/** For each of the reference's axes, whether either image's tissue is cut off at its ends, by any of these measures. */
function cutAxes({ template, reference }: Masses, cuts: (typeof CUT)[]): boolean[] {
  const isCut = ({ image, typical }: Mass, axis: number): boolean => {
    const faces = outerFaces(image, axis);
    const showsTissue = cuts.some(({ density, face }) => tissueOnBorder(faces, density * typical) > face);
    return showsTissue && breaksPeriod(image, axis, typical);
  };
  return timesMatrix(transpose(reference.image.grid.direction), template.image.grid.direction).map((cosines, axis) => {
    const nearest = cosines.map(Math.abs).indexOf(Math.max(...cosines.map(Math.abs)));
    return isCut(reference, axis) || isCut(template, nearest);
  });
}

function checkScales({ grid }: Box, template: Image, reference: Image): void {
  if (voxelCount(grid) <= Math.max(WORKING_LIMIT / 4, MOST_EXCESS * (template.data.length + reference.data.length)))
    return;
  const extent = ({ grid: { size, spacing } }: Image): string =>
    size.map((length, axis) => Number((length * spacing[axis]).toPrecision(3))).join(' × ');
  throw new InputError(
    `${nameOf(template, 'template')} covers ${extent(template)} mm and ${reference.name ?? 'the reference'} covers ` +
      `${extent(reference)} mm, which is too unlike for transport. Check their spacing: a plain picture's is 1 mm.`,
  );
}

/** Its arrays lie in the scope, or in that of the masses. */
export function createDomain(
  scope: Scope,
  masses: Masses,
  options: RegistrationOptions,
  prealigned?: Affine,
  limit: number = WORKING_LIMIT,
): Domain {
  const [template, reference] = [masses.template.image, masses.reference.image];
  const [raw, mirrored] = [options.density === 'raw', options.boundary === 'neumann'];
  const cut = cutAxes(masses, [CUT]);
  const padded = cut.map((isCut) => isCut && !raw);

  const walls = mirrored && !prealigned ? wallToWall(template.grid, reference.grid) : undefined;
  const toTemplate = prealigned ?? walls?.toTemplate ?? centreToCentre(template.grid, reference.grid);
  const stretch = walls?.stretch ?? reference.grid.size.map(() => 1);
  const own = { grid: reference.grid, window: stretch.map(() => 0) };
  const wanted = mirrored ? own : enclose(template.grid, reference.grid, toTemplate, padded);
  checkScales(wanted, template, reference);
  const box = withinLimit(wanted, limit);

  const background = raw ? 'edge' : 0;
  const moving = onBox(scope, template, box.grid, toTemplate, background);
  const fixed = onBox(scope, reference, box.grid, translationAffine(own.window), background);
  const [movingMass, fixedMass] = [moving, fixed].map((values) => statisticsOf(values).sum);
  if (!(movingMass > 0)) {
    throw new InputError(`${nameOf(template, 'template')} has no mass where it overlaps the reference, once aligned.`);
  }
  const unit = masses.reference.typical;
  const floor = raw ? 0 : options.floor;
  const finest = Math.min(...box.grid.spacing);
  const shape = { size: box.grid.size, mirrored };
  const condition = (density: Density): Float32Array =>
    raw ? sharpened(scope, density, shape, options.scheme) : softened(scope, density, shape);
  const density = {
    mass: moving,
    factor: options.reach ? 1 / (unit * product(stretch)) : fixedMass / (movingMass * unit * product(stretch)),
    floor: floor / product(stretch),
  };
  const level = {
    ...shape,
    spacing: box.grid.spacing.map((step) => step / finest),
    stretch,
    reach: options.reach && options.reach / finest,
    template: condition(density),
    reference: condition({ mass: fixed, factor: 1 / unit, floor }),
  };
  const tissueAtBorder = !mirrored && cut.includes(true) && cutAxes(masses, NOTABLE_CUTS).includes(true);
  return { ...box, toTemplate, background, level, density, floor: floor * unit, tissueAtBorder };
}
