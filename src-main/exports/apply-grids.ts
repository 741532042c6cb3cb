// Where an image that is to be carried lies, and the grid that it is carried to.
import type { Space } from '../../src-shared/view/study.js';
import { InputError } from '../../src-solver/support/errors.js';
import { followCalibration, isPlain } from '../../src-solver/image/calibration.js';
import {
  type Grid,
  gridCentre,
  indexToWorld,
  resizeGrid,
  sameGrid,
  voxelCount,
  worldToIndex,
} from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { applyAffine, composeAffine, dot, product } from '../../src-solver/image/matrix.js';
import type { Transform } from '../../src-solver/transform/transform.js';
import { LIMITS } from '../io/files/limits.js';
import { gridOf } from './mapping.js';

/** `result` is the grid of the other image of the pair, and `own` is that grid divided as finely as the image. */
export type Resolution = 'result' | 'own';

/** A copy that is less magnified than this is more likely the same picture with a margin. */
const LEAST_MAGNIFICATION = 1.5;

/** Voxels and a whole image that both differ by more than this factor are in another unit of length. */
const MOST_SCALE_GAP = 100;

export interface Grids {
  from: Grid;
  to: Grid;
  warnings: string[];
}

/** The centre and the lengths of the box around `a`, along the axes of `b` and in its voxels. */
function boxIn(a: Grid, b: Grid): { offsets: number[]; extents: number[] } {
  const { matrix } = composeAffine(worldToIndex(b), indexToWorld(a));
  return {
    offsets: applyAffine(worldToIndex(b), gridCentre(a)).map((index, axis) => index - (b.size[axis] - 1) / 2),
    extents: matrix.map((row) => dot(row.map(Math.abs), a.size)),
  };
}

function reaches(a: Grid, b: Grid): boolean {
  const { offsets, extents } = boxIn(a, b);
  return b.size.every((length, axis) => Math.abs(offsets[axis]) < (extents[axis] + length) / 2);
}

function coversTheSame(a: Grid, b: Grid): boolean {
  const { offsets, extents } = boxIn(a, b);
  return b.size.every((length, axis) => Math.abs(offsets[axis]) < 1 && Math.abs(extents[axis] - length) < 1);
}

/** Whether the sizes are in one ratio, but for the rounding of the smaller. The slices of a stack may stay as many. */
function isMagnified({ size }: Grid, home: Grid): boolean {
  const axes = size[2] === home.size[2] ? [0, 1] : [0, 1, 2];
  const lowest = Math.max(...axes.map((axis) => size[axis] / (home.size[axis] + 1)));
  const highest = Math.min(...axes.map((axis) => size[axis] / (home.size[axis] - 1)));
  return (
    lowest < highest &&
    size[0] >= LEAST_MAGNIFICATION * home.size[0] &&
    size.every((length, axis) => length >= home.size[axis])
  );
}

/** A finer copy of the image on `home`, placed. Neither a picture nor a calibrated TIFF says where its corner lies. */
function finerCopy(grid: Grid, home: Grid): Grid | undefined {
  if (!isMagnified(grid, home)) return undefined;
  const startsAtZero = [grid, home].every(({ unit, origin }) => unit && !origin.some(Boolean));
  if (coversTheSame(grid, home)) return startsAtZero ? resizeGrid(home, grid.size) : grid;
  return isPlain(grid) ? resizeGrid(home, grid.size) : undefined;
}

function checkScale(name: string, grid: Grid, home: Grid, side: Space): void {
  const lengthsOf = ({ size, spacing }: Grid): number[] => size.map((length, axis) => length * spacing[axis]);
  const ratios = [lengthsOf, ({ spacing }: Grid) => spacing].map(
    (measure) => Math.max(...measure(grid)) / Math.max(...measure(home)),
  );
  if (Math.max(...ratios) > 1 / MOST_SCALE_GAP && Math.min(...ratios) < MOST_SCALE_GAP) return;
  const [own, other] = [grid, home].map((each) =>
    lengthsOf(each)
      .map((length) => Number(length.toPrecision(3)))
      .join(' × '),
  );
  throw new InputError(
    `${name} measures ${own} mm, and the ${side} ${other} mm. Check the unit of length in its header.`,
  );
}

/** Where an image lies that is no finer copy. Anything that is not plainly right is refused or warned of. */
function placement(name: string, grid: Grid, transform: Transform, side: Space, warnings: string[]): Grid {
  const other = side === 'template' ? 'reference' : 'template';
  const home = gridOf(transform, side);
  if (sameGrid(grid, home)) return grid;
  if (isPlain(grid) && grid.size.join() === home.size.join()) {
    warnings.push(`${name} has no geometry of its own, so it is laid pixel for pixel on the ${side}.`);
    return home;
  }
  checkScale(name, grid, home, side);
  const fitsOther = sameGrid(grid, gridOf(transform, other));
  const advice = fitsOther
    ? ` It has the ${other}'s grid: an image of the ${other} goes the other way, ${side === 'template' ? 'with' : 'without'} --inverse.`
    : '';
  if (!reaches(grid, home) || !reaches(home, grid))
    throw new InputError(`${name} does not overlap the ${side} in space.${advice}`);
  if (fitsOther || isPlain(grid)) {
    warnings.push(
      `${name} is ${grid.size.join(' × ')} and the ${side} ${home.size.join(' × ')}. It is placed by its coordinates.${advice}`,
    );
  }
  return grid;
}

/** The step of `grid` along each axis of `axes`. */
function stepsAlong(grid: Grid, axes: Grid): number[] {
  const { matrix } = composeAffine(worldToIndex(grid), indexToWorld(axes));
  return axes.spacing.map((step, axis) => step / Math.hypot(...matrix.map((row) => row[axis])));
}

function refined(name: string, target: Grid, coarse: Grid, fine: Grid): Grid {
  const [before, after] = [stepsAlong(coarse, target), stepsAlong(fine, target)];
  const size = target.size.map((length, axis) => Math.round(length * Math.max(1, before[axis] / after[axis])));
  if (product(size) > LIMITS.voxels || Math.max(...size) > LIMITS.side) {
    throw new InputError(
      `At its own resolution, ${name} would become ${size.join(' × ')}, which is over the limit of ${LIMITS.voxels.toLocaleString('en')} voxels. Use a coarser copy.`,
    );
  }
  return product(size) === voxelCount(target) ? target : resizeGrid(target, size);
}

/** @param resolution By default `own` for a finer copy that has no geometry, and `result` for all else. */
export function gridsFor(image: Image, transform: Transform, side: Space, resolution?: Resolution): Grids {
  const { name = 'The image' } = image;
  const [home, target] = [gridOf(transform, side), gridOf(transform, side === 'template' ? 'reference' : 'template')];
  if (image.grid.size.length !== home.size.length)
    throw new InputError(`${name} is ${image.grid.size.length}D, but the result is ${home.size.length}D.`);
  const grid = followCalibration(image, home);
  const warnings: string[] = [];
  // An image that has the other side's very grid is more likely going the wrong way.
  const copy = resolution === undefined && sameGrid(grid, target) ? undefined : finerCopy(grid, home);
  const from = copy ?? placement(name, grid, transform, side, warnings);
  const isPicture = copy !== undefined && isPlain(grid);
  if (isPicture && copy !== grid) {
    const factor = Number((grid.size[0] / home.size[0]).toPrecision(3));
    warnings.push(`${name} has no geometry of its own, so it is taken for the ${side} magnified ${factor} times.`);
  }
  if (copy && !isPicture && resolution === undefined)
    warnings.push(
      `${name} is finer than the ${side}. To keep its detail, choose its own resolution: --resolution own.`,
    );
  const keepsDetail = resolution === undefined ? isPicture : resolution === 'own';
  return { from, to: keepsDetail ? refined(name, target, copy ? home : target, from) : target, warnings };
}
