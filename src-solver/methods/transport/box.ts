// Where the solver's box lies: along the reference's axes, round both images.
import { type Grid, gridCentre, indexToWorld, resizeGrid, voxelCount } from '../../image/grid.js';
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
  timesVector,
  translationAffine,
} from '../../image/matrix.js';
import { WORKING_LIMIT } from '../../large/plan.js';

/** The padding, as a share of an axis, that keeps tissue at one end from flowing into the other. */
const PADDING = 1 / 16;

export interface Box {
  /** In the reference's space. */
  grid: Grid;
  /** Where the reference's first voxel lies in the box, unless the box had to be coarser than the reference. */
  window?: Vector;
}

/** A box about the image's centre, with the size that it has after the affine map and the axes of the grid. */
function extentIn(grid: Grid, image: Grid, toGrid: Affine): Vector {
  const { matrix } = composeAffine(invertAffine(indexToWorld(grid)), composeAffine(toGrid, indexToWorld(image)));
  return matrix.map((row) => row.reduce((sum, step, axis) => sum + Math.abs(step) * image.size[axis], 0));
}

/** Stretches the reference's box onto the template's. */
export function wallToWall(template: Grid, reference: Grid): { toTemplate: Affine; stretch: Vector } {
  const extent = extentIn(reference, template, translationAffine(reference.size.map(() => 0)));
  const stretch = extent.map((length, axis) => length / reference.size[axis]);
  const axes = { matrix: reference.direction, offset: gridCentre(reference) };
  const stretched = composeAffine(
    { ...axes, offset: gridCentre(template) },
    { matrix: diagonal(stretch), offset: stretch.map(() => 0) },
  );
  return { toTemplate: composeAffine(stretched, invertAffine(axes)), stretch };
}

/** A shift within half a voxel of the wanted one, after which voxels of equal size coincide. */
export function wholeVoxelShift(wanted: Vector, template: Grid, reference: Grid): Affine {
  const { matrix } = indexToWorld(reference);
  const inVoxels = invertAffine({ matrix, offset: reference.size.map(() => 0) });
  const offset = applyAffine(inVoxels, wanted);
  const origins = applyAffine(inVoxels, subtract(template.origin, reference.origin));
  const snapped = offset.map((voxels, axis) => origins[axis] + Math.floor(voxels - origins[axis] + 0.51));
  return translationAffine(timesVector(matrix, snapped));
}

export function centreToCentre(template: Grid, reference: Grid): Affine {
  return wholeVoxelShift(subtract(gridCentre(template), gridCentre(reference)), template, reference);
}

/** The reference's grid, grown to hold the template too, and padded along the given axes while the limit allows. */
export function enclose(template: Grid, reference: Grid, toTemplate: Affine, padded: boolean[]): Box {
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

export function withinLimit(box: Box, limit: number): Box {
  const excess = voxelCount(box.grid) / limit;
  if (excess <= 1.02) return box;
  const size = box.grid.size.map((length, _, { length: axes }) =>
    Math.max(4, Math.floor(length / excess ** (1 / axes))),
  );
  return { grid: resizeGrid(box.grid, size) };
}
