// Places the two masses in one box along the reference's axes, which is what the solver works on.
import { blur } from '../image/filter.js';
import { type Grid, gridCentre, indexToWorld, resizeGrid, sameGrid, voxelCount } from '../image/grid.js';
import type { Image } from '../image/image.js';
import {
  type Affine,
  type Vector,
  add,
  applyAffine,
  composeAffine,
  diagonal,
  invertAffine,
  product,
  subtract,
  timesMatrix,
  timesVector,
  transpose,
  translationAffine,
} from '../image/matrix.js';
import { total } from '../linear/vectors.js';
import type { RegistrationOptions } from '../options.js';
import { resample } from '../transform/resample.js';
import { borderState } from './border.js';
import { sharpened, softened } from './conditioning.js';
import type { Level } from './levels.js';
import type { Mass } from './mass.js';
import type { Masses } from './masses.js';

/** The most voxels in the box: 256³ or 4096², with a little room for padding. */
export const WORKING_LIMIT = 18.5e6;
/** The padding, as a share of an axis, that keeps tissue at one end from flowing into the other. */
const PADDING = 1 / 16;

export interface Domain {
  /** The box, in the reference's space. */
  grid: Grid;
  /** Where the reference's first voxel lies in the box, unless the box had to be coarser than the reference. */
  window?: Vector;
  /** From a point of the box to the template's space, before any transport. */
  toTemplate: Affine;
  level: Level;
  /** The level's template before its edges were softened. */
  density: Float32Array;
  /** What was added to both densities, in the reference's mass units. */
  floor: number;
  tissueAtBorder: boolean;
}

/** A box about the image's centre, with the size that it has after the affine map and the axes of the grid. */
function extentIn(grid: Grid, image: Grid, toGrid: Affine): Vector {
  const { matrix } = composeAffine(invertAffine(indexToWorld(grid)), composeAffine(toGrid, indexToWorld(image)));
  return matrix.map((row) => row.reduce((sum, step, axis) => sum + Math.abs(step) * image.size[axis], 0));
}

/** Stretches the reference's box onto the template's. */
function wallToWall(template: Grid, reference: Grid): { toTemplate: Affine; stretch: Vector } {
  const extent = extentIn(reference, template, translationAffine(reference.size.map(() => 0)));
  const stretch = extent.map((length, axis) => length / reference.size[axis]);
  const axes = { matrix: reference.direction, offset: gridCentre(reference) };
  const stretched = composeAffine(
    { ...axes, offset: gridCentre(template) },
    { matrix: diagonal(stretch), offset: stretch.map(() => 0) },
  );
  return { toTemplate: composeAffine(stretched, invertAffine(axes)), stretch };
}

/** Brings the centres together, to within half a voxel so that voxels of equal size coincide. */
function centreToCentre(template: Grid, reference: Grid): Affine {
  const { matrix } = indexToWorld(reference);
  const inVoxels = invertAffine({ matrix, offset: reference.size.map(() => 0) });
  const offset = applyAffine(inVoxels, subtract(gridCentre(template), gridCentre(reference)));
  const origins = applyAffine(inVoxels, subtract(template.origin, reference.origin));
  const snapped = offset.map((voxels, axis) => origins[axis] + Math.floor(voxels - origins[axis] + 0.51));
  return translationAffine(timesVector(matrix, snapped));
}

/** The reference's grid, grown to hold the template too, and padded along the given axes while the limit allows. */
function enclose(
  template: Grid,
  reference: Grid,
  toTemplate: Affine,
  padded: boolean[],
): Pick<Domain, 'grid' | 'window'> {
  const toReference = invertAffine(toTemplate);
  const extent = extentIn(reference, template, toReference);
  const centre = applyAffine(invertAffine(indexToWorld(reference)), applyAffine(toReference, gridCentre(template)));
  const low = extent.map((length, axis) => Math.min(0, Math.floor(centre[axis] - (length - 1) / 2 + 0.05)));
  const tight = extent.map((length, axis) => {
    return Math.max(reference.size[axis], Math.ceil(centre[axis] + (length + 1) / 2 - 0.05)) - low[axis];
  });
  const room = Math.max(1, WORKING_LIMIT / product(tight)) ** (1 / padded.filter(Boolean).length) - 1;
  const margins = tight.map((length, axis) =>
    padded[axis] ? Math.ceil((length * Math.min(PADDING, room)) / 2 - 0.5) : 0,
  );
  const window = subtract(margins, low);
  const origin = applyAffine(indexToWorld(reference), subtract(low, margins));
  return { grid: { ...reference, origin, size: add(tight, add(margins, margins)) }, window };
}

function withinLimit(box: Pick<Domain, 'grid' | 'window'>): Pick<Domain, 'grid' | 'window'> {
  const excess = voxelCount(box.grid) / WORKING_LIMIT;
  if (excess <= 1.02) return box;
  const size = box.grid.size.map((length, _, { length: axes }) =>
    Math.max(4, Math.floor(length / excess ** (1 / axes))),
  );
  return { grid: resizeGrid(box.grid, size) };
}

/** A copy of a mass image on the box, averaged first where the box is coarser. */
function onBox(mass: Image, grid: Grid, affine: Affine, background: 0 | 'edge'): Float32Array {
  const steps = composeAffine(invertAffine(indexToWorld(mass.grid)), composeAffine(affine, indexToWorld(grid)));
  const unmoved = steps.offset.every((voxels) => Math.abs(voxels) < 1e-6);
  const unturned = steps.matrix.every((row, i) => row.every((step, j) => Math.abs(step - Number(i === j)) < 1e-9));
  if (unmoved && unturned && sameGrid(mass.grid, { ...mass.grid, size: grid.size })) return mass.data.slice();
  const sigmas = steps.matrix
    .map((row) => Math.hypot(...row))
    .map((step) => (step > 1.2 ? Math.sqrt(step ** 2 - 1) / 2 : 0));
  const source = sigmas.some(Boolean) ? blur(mass, sigmas) : mass;
  return resample(source, grid, { affine, interpolation: 'linear', background }).data;
}

function rescale(values: Float32Array, factor: number, offset: number): Float32Array {
  for (let index = 0; index < values.length; index++) values[index] = values[index] * factor + offset;
  return values;
}

/** For each of the reference's axes, whether either image's tissue is cut off at its ends. */
function cutAxes({ template, reference }: Masses): boolean[] {
  const isCut = ({ image, typical }: Mass, axis: number): boolean => {
    const { touched, broken } = borderState(image, axis, typical);
    return touched && broken;
  };
  return timesMatrix(transpose(reference.image.grid.direction), template.image.grid.direction).map((cosines, axis) => {
    const nearest = cosines.map(Math.abs).indexOf(Math.max(...cosines.map(Math.abs)));
    return isCut(reference, axis) || isCut(template, nearest);
  });
}

export function createDomain(masses: Masses, options: RegistrationOptions, prealigned?: Affine): Domain {
  const [template, reference] = [masses.template.image, masses.reference.image];
  const [raw, mirrored] = [options.density === 'raw', options.boundary === 'neumann'];
  const cut = cutAxes(masses);
  const padded = cut.map((isCut) => isCut && !raw);

  const walls = mirrored && !prealigned ? wallToWall(template.grid, reference.grid) : undefined;
  const toTemplate = prealigned ?? walls?.toTemplate ?? centreToCentre(template.grid, reference.grid);
  const stretch = walls?.stretch ?? reference.grid.size.map(() => 1);
  const own = { grid: reference.grid, window: stretch.map(() => 0) };
  const box = withinLimit(mirrored ? own : enclose(template.grid, reference.grid, toTemplate, padded));

  const background = raw ? 'edge' : 0;
  const moving = onBox(template, box.grid, toTemplate, background);
  const fixed = onBox(reference, box.grid, translationAffine(own.window), background);
  const [movingMass, fixedMass] = [total(moving), total(fixed)];
  const unit = masses.reference.typical;
  const floor = raw ? 0 : options.floor;
  const finest = Math.min(...box.grid.spacing);
  const shape = { size: box.grid.size, mirrored };
  const condition = (values: Float32Array): Float32Array =>
    raw ? sharpened(values, shape, options.scheme) : softened(values, shape);
  const density = rescale(moving, fixedMass / (movingMass * unit * product(stretch)), floor / product(stretch));
  const level = {
    ...shape,
    spacing: box.grid.spacing.map((step) => step / finest),
    stretch,
    template: condition(density),
    reference: condition(rescale(fixed, 1 / unit, floor)),
  };
  const tissueAtBorder = !mirrored && cut.some(Boolean);
  return { ...box, toTemplate, level, density, floor: floor * unit, tissueAtBorder };
}
