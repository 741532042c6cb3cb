// ImageJ measures in the unit that an image is calibrated in, and its tables do not name that unit.
import { type Grid, type WorldPoint, containsPoint, indexToWorld, worldToIndex } from '../../src-solver/image/grid.js';
import { type Affine, composeAffine, diagonal } from '../../src-solver/image/matrix.js';
import { millimetresPer } from '../io/stored/geometry.js';

/** From ImageJ's coordinates to ours, for an image in whose unit they differ. */
export function imageJFrame(grid: Grid): { toWorld: Affine; unit: string } | undefined {
  const { unit } = grid.ignored ?? grid;
  const millimetres = millimetresPer(unit);
  if (!unit || !millimetres || (millimetres === 1 && !grid.ignored)) return undefined;
  const scaled = { matrix: diagonal(grid.size.map(() => millimetres)), offset: grid.size.map(() => 0) };
  const toWorld = grid.ignored
    ? composeAffine(indexToWorld(grid), composeAffine(worldToIndex(grid.ignored), scaled))
    : scaled;
  return { toWorld, unit };
}

/**
 * Whether coordinates that ImageJ may have written are in the image's unit.
 * @param isResults The table has the row numbers of ImageJ's Results window.
 */
export function isInImageUnit(points: readonly WorldPoint[], grid: Grid, isResults: boolean): boolean {
  if (grid.ignored || !(millimetresPer(grid.unit)! < 1)) return isResults;
  // Micrometres that all fit as millimetres would lie within a thousandth of the image's corner.
  return !points.every((point) => containsPoint(grid, point));
}
