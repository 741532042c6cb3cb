// Setting an image's calibration aside, so that it is compared pixel for pixel like a plain picture.
import { InputError } from '../support/errors.js';
import { type Grid, createGrid, indexToWorld, sameGrid, worldToIndex } from './grid.js';
import type { Image } from './image.js';
import { composeAffine, dot, scale, transpose } from './matrix.js';

/** The cosine between two axes that still counts as square. */
const SQUARE = 1e-3;

export function isPlain(grid: Grid): boolean {
  return sameGrid(grid, createGrid(grid.size));
}

export function withoutCalibration(grid: Grid): Grid {
  return isPlain(grid) ? grid : { ...createGrid(grid.size), ignored: grid };
}

/** Where a calibrated image lies among the pixels of one whose calibration is ignored. Any other stays where it is. */
export function followCalibration({ grid, name = 'The image' }: Image, home: Grid): Grid {
  if (!home.ignored || grid.ignored || isPlain(grid)) return grid;
  if (sameGrid(grid, home.ignored)) return home;
  const { matrix, offset } = composeAffine(worldToIndex(home.ignored), indexToWorld(grid));
  const spacing = transpose(matrix).map((step) => Math.hypot(...step));
  const axes = transpose(matrix).map((step, axis) => scale(step, 1 / spacing[axis]));
  if (axes.some((a, i) => axes.slice(0, i).some((b) => Math.abs(dot(a, b)) > SQUARE))) {
    throw new InputError(`${name} lies askew to an image whose calibration is ignored. Put it on that image's grid.`);
  }
  return { size: grid.size, spacing, origin: offset, direction: transpose(axes) };
}
