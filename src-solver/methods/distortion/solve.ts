// Finds b, the head's movement and the gain, from coarse to fine.
import { resizeImage } from '../../image/filter.js';
import { type Grid, voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import type { Affine } from '../../image/matrix.js';
import { withScopeAsync } from '../../kernels/memory.js';
import type { Iteration, Monitor } from '../../contract/registration.js';
import { Level, type Progressing } from './level.js';
import { type Scans, levelGrids, resizeScans } from './pyramid.js';

/**
 * α, in typical signal squared, follows the misfit that no b removes, as the weight of a prior follows the variance of
 * the data. Above `most` it would flatten the field at the sinuses. Below `least` b would follow the interpolation.
 */
const ALPHA = { perMisfit: 50, least: 0.015, most: 0.56 };
/** α is lowered again for as long as that takes it below this share of itself. */
const WORTHWHILE_FALL = 0.75;
/**
 * Interpolation averages noise most halfway between voxels, which draws b there. So the lines are blurred by `blur`
 * voxels if the misfit at full resolution is above `least`, and `overCoarser` times that at half, as only noise makes it.
 */
const NOISY = { least: 0.002, overCoarser: 4, blur: 0.8 };
/** The five numbers of a movement need no more voxels than this. */
const MOST_VOXELS_FOR_MOVEMENT = 300_000;

export interface Solution {
  /** In voxels. */
  shift: Image;
  /** From the reference to the template. Absent if the head kept still. */
  movement?: Affine;
  /** The template's signal over the reference's. */
  gain: number;
  alpha: number;
  /** For each voxel of tissue. */
  misfit: number;
  converged: boolean;
  iterations: Iteration[];
}

export interface FitSettings {
  /** To start from. */
  movement?: Affine;
  /** A factor on the α that the scans suggest. */
  stiffness: number;
  onLevel?(solution: Solution): void;
}

function refined({ grid, data }: Image, { size }: Grid): Float32Array {
  return resizeImage({ grid, data: data.map((shift) => (shift * size[1]) / grid.size[1]) }, size).data;
}

/** The misfit shrinks with α, so the two are brought down together. */
async function relax(level: Level): Promise<void> {
  for (;;) {
    const wanted = Math.max(ALPHA.least, ALPHA.perMisfit * level.meanMisfit());
    if (wanted >= WORTHWHILE_FALL * level.fit.alpha) return;
    level.fit.alpha = wanted;
    await level.descend();
  }
}

/** A quick, stiff fit on one small grid, to judge an axis by. */
export async function surveyLevel(level: Level): Promise<void> {
  level.fit.alpha = ALPHA.most;
  level.start();
  await level.descend();
  await level.followHead();
}

/** Records each step of a level, and reports it. A level takes about twice as long as the one before. */
function following(iterations: Iteration[], level: number, levels: number, monitor: Monitor): Progressing {
  const firstStep = iterations.length;
  return async ({ decrease, length, cycles }) => {
    const iteration = { level, residual: decrease, damping: length, cycles };
    const within = 1 - 0.85 ** (iterations.push(iteration) - firstStep);
    monitor.onProgress?.({
      stage: 'Finding the distortion',
      fraction: 2 ** (level - levels) * (1 + within),
      iteration,
    });
    await monitor.checkpoint?.();
  };
}

function isNoisy(level: Level, coarser: Solution): boolean {
  return level.meanMisfit() > Math.max(NOISY.least, NOISY.overCoarser * coarser.misfit);
}

/** The scans are in the layout of `lines.ts`, and in units of their typical signal. */
export async function solveDistortion(finest: Scans, plan: FitSettings, monitor: Monitor): Promise<Solution> {
  const grids = levelGrids(finest.reference.grid);
  const iterations: Iteration[] = [];
  const last = grids.length - 1;
  // At half resolution the misfit is that of the model, with little of the noise, which b averages out by itself.
  const judged = Math.max(0, last - 1);
  const lastMoved = Math.max(
    0,
    grids.findLastIndex((grid) => voxelCount(grid) <= MOST_VOXELS_FOR_MOVEMENT),
  );
  let solution: Solution | undefined;
  for (const [index, grid] of grids.entries()) {
    const [coarser, progressing] = [solution, following(iterations, index, grids.length, monitor)];
    solution = await withScopeAsync(async (scope) => {
      const level = new Level(scope, resizeScans(finest, grid.size), (coarser ?? plan).movement, progressing);
      level.fit.alpha = coarser?.alpha ?? ALPHA.most;
      level.start(coarser && refined(coarser.shift, grid));
      await level.descend();
      if (index <= lastMoved) await level.followHead();
      if (index === lastMoved && !plan.movement) await level.dropSlightMovement(finest.reference.grid);
      if (index === judged) await relax(level);
      if (index === judged && plan.stiffness !== 1) {
        level.fit.alpha *= plan.stiffness;
        await level.descend();
      }
      if (index === last && coarser && isNoisy(level, coarser)) await level.blurLines(NOISY.blur);
      const { fit, movement, gain, converged } = level;
      const shift = { grid, data: fit.shift.slice() };
      return { shift, movement, gain, alpha: fit.alpha, misfit: level.meanMisfit(), converged, iterations };
    });
    if (index < last) plan.onLevel?.(solution);
  }
  return solution!;
}
