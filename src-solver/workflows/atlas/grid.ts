// The grid of an atlas, which no single subject decides.
import { type Grid, type WorldPoint, gridCentre, indexToWorld, sameGrid, voxelVolume } from '../../image/grid.js';
import { add, dot, subtract, timesMatrix, transpose } from '../../image/matrix.js';
import { median } from '../../numerics/median.js';
import type { Subject } from './survey.js';

/** The box is as wide as this share of the subjects' boxes, which leaves out one that is far too large. */
const BOXES_HELD = 0.75;

export function meanPoint(points: readonly WorldPoint[]): WorldPoint {
  return points.reduce(add).map((sum) => sum / points.length);
}

/** The one of median resolution. Ties are settled by the grids themselves, and not by their order. */
function typicalGrid(grids: readonly Grid[]): Grid {
  const sorted = grids.toSorted(
    (a, b) => voxelVolume(a) - voxelVolume(b) || (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1),
  );
  return sorted[(sorted.length - 1) >> 1];
}

/** The sides of a grid's box in mm, in the order of the axes of `frame` that they run most nearly along. */
function sidesAlong(frame: Grid, grid: Grid): number[] {
  const cosines = timesMatrix(transpose(frame.direction), grid.direction).map((row) => row.map(Math.abs));
  return cosines.map((row) => {
    const axis = row.indexOf(Math.max(...row));
    return grid.size[axis] * grid.spacing[axis];
  });
}

/** The subjects' own grid if they share one. Otherwise it has the typical voxels, and lies round their mean position. */
export function atlasGrid(subjects: readonly Subject[]): Grid {
  const grids = subjects.map(({ grid }) => grid);
  const { ignored: _, ...typical } = typicalGrid(grids);
  if (grids.every((grid) => sameGrid(grid, typical))) return typical;
  const sides = grids.map((grid) => sidesAlong(typical, grid));
  const size = typical.spacing.map((step, axis) => {
    const sorted = sides.map((own) => own[axis]).sort((a, b) => a - b);
    return Math.round(sorted[Math.round(BOXES_HELD * (sorted.length - 1))] / step);
  });
  const margins = subjects.map(({ grid, centre }) => subtract(gridCentre(grid), centre));
  const middle = meanPoint(subjects.map(({ centre }) => centre)).map(
    (place, axis) => place + median(margins.map((margin) => margin[axis])),
  );
  const half = size.map((length) => (length - 1) / 2);
  return { ...typical, size, origin: indexToWorld(typical).matrix.map((row, axis) => middle[axis] - dot(row, half)) };
}
