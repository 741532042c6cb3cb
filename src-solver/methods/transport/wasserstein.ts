// The 2-Wasserstein distance between two masses, in the plane or in space. The Monge–Ampère solve cannot give it, since
// its floor is mass too. So the dual is maximised on the masses themselves, from coarse to fine, by steps on each side in
// turn, as in Jacobs and Léger's back-and-forth method.
import type { Monitor } from '../../contract/registration.js';
import { type Grid, indexToWorld, size3 } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { type Vector, applyAffine, dot, subtract, translationAffine } from '../../image/matrix.js';
import { kernels } from '../../kernels/generated/wasserstein.js';
import { type Scope, withScope, withScopeAsync } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { WORKING_LIMIT } from '../../large/plan.js';
import { total } from '../../numerics/vectors.js';
import { enclose, wholeVoxelShift, withinLimit } from './box.js';
import { onBox } from './domain.js';
import { KantorovichDual } from './kantorovich.js';
import { type DensityPair, pyramid, resizeBox } from './levels.js';

/** The dual has kinks, so a step shorter than Newton's is taken, and each is shorter than the last. */
const STEP = { first: 0.5, decay: 0.92, perSide: 4 };
/** A level is done when a step promises less than this share of the squared distance, or after so many steps. */
const FINEST = { tolerance: 0.02, steps: 40 };
/** Small levels cost next to nothing, and settle how much mass crosses a gap. */
const SMALL = { voxels: 5000, tolerance: 0.002, steps: 40 };
/** Where mass moves less than a voxel, the potential shrinks with the voxels. A start is scaled by this while it gains. */
const SHRINK = 0.7;
/** Points h apart change the squared distance by up to h²/4 an axis. A level is fine enough once that is this share of it. */
const FINE_ENOUGH = 0.005;
/** So much of a mass may be left off either end of an axis. */
const NEGLIGIBLE_SHARE = 1e-9;

/** The mass in each layer across each axis. */
function profilesOf({ grid, data }: Image): Float64Array[] {
  const [width, height, depth] = size3(grid);
  const [alongX, alongY, alongZ] = [width, height, depth].map((length) => new Float64Array(length));
  withScope((scope) => {
    const [rows, bands] = [height * depth, 8];
    const [values, ofRows, ofColumns] = [scope.f32Of(data), scope.f64(rows), scope.f64(bands * width)];
    kernels.profiles(overRows(bands, data.length / bands), { values, width, rows, bands, ofRows, ofColumns });
    ofColumns.forEach((sum, at) => (alongX[at % width] += sum));
    ofRows.forEach((sum, row) => {
      alongY[row % height] += sum;
      alongZ[Math.floor(row / height)] += sum;
    });
  });
  return [alongX, alongY, alongZ].slice(0, grid.size.length);
}

/** An image's centre of mass, and the part of its grid that holds the mass. */
function extentOf(image: Image): { centre: Vector; support: Grid } {
  const [{ grid }, profiles] = [image, profilesOf(image)];
  const mass = total(profiles[0]);
  const centre = profiles.map((profile) => total(profile.map((part, index) => part * index)) / mass);
  const matters = (part: number): boolean => part > NEGLIGIBLE_SHARE * mass;
  const first = profiles.map((profile) => profile.findIndex(matters) - 1);
  const size = profiles.map((profile, axis) => Math.max(4, profile.findLastIndex(matters) + 2 - first[axis]));
  const toWorld = indexToWorld(grid);
  return { centre: applyAffine(toWorld, centre), support: { ...grid, size, origin: applyAffine(toWorld, first) } };
}

/** Scales a start down while that gains, and says whether it did. */
function shrinkStart(dual: KantorovichDual): boolean {
  let value = dual.evaluate();
  for (let tries = 0; tries < 2; tries++) {
    dual.scale(SHRINK);
    const shrunk = dual.evaluate();
    if (shrunk <= value) {
      dual.scale(1 / SHRINK);
      return tries > 0;
    }
    value = shrunk;
  }
  return true;
}

/** Returns the greatest value that the dual took, with `offset` added. */
async function ascend(dual: KantorovichDual, level: DensityPair, offset: number, monitor: Monitor): Promise<number> {
  const { tolerance, steps } = level.template.length > SMALL.voxels ? FINEST : SMALL;
  let best = offset + dual.evaluate();
  for (let step = 0; step < steps; step++) {
    if (step > 0 && step % STEP.perSide === 0) dual.swapSides();
    const promised = dual.step(STEP.first * STEP.decay ** step);
    best = Math.max(best, offset + dual.evaluate());
    if (promised <= tolerance * best) break;
    await monitor.checkpoint?.();
  }
  return best;
}

async function squaredDistance(scope: Scope, finest: DensityPair, offset: number, monitor: Monitor): Promise<number> {
  let coarser: { size: Vector; potential: Float64Array } | undefined;
  let [squared, shrinks] = [0, true];
  for (const level of pyramid(scope, finest)) {
    const isLarge = level.template.length > SMALL.voxels;
    coarser = await withScopeAsync(async (inner) => {
      const dual = new KantorovichDual(inner, level);
      if (coarser) withScope((passing) => dual.start(resizeBox(passing, coarser!.potential, coarser!.size, level)));
      // Once mass moves further than a level's voxels, it does so on the finer levels too.
      if (coarser && shrinks) shrinks = shrinkStart(dual) || !isLarge;
      squared = await ascend(dual, level, offset, monitor);
      const isLast = level === finest || (isLarge && dot(level.spacing, level.spacing) / 4 < FINE_ENOUGH * squared);
      return isLast ? undefined : { size: level.size, potential: dual.templatePotential() };
    });
    if (!coarser) break;
  }
  return squared;
}

/** In millimetres, between two images of mass that are each scaled to 1. `limit` is the most voxels to work on. */
export function wassersteinDistance(
  template: Image,
  reference: Image,
  monitor: Monitor = {},
  limit: number = WORKING_LIMIT,
): Promise<number> {
  const [moving, fixed] = [extentOf(template), extentOf(reference)];
  // Taking the shift s off adds |apart − s|² − |apart|² to the squared distance, whatever the shapes. `offset` undoes that.
  const apart = subtract(moving.centre, fixed.centre);
  const shift = wholeVoxelShift(apart, template.grid, reference.grid);
  const offset = Math.hypot(...apart) ** 2 - Math.hypot(...subtract(apart, shift.offset)) ** 2;
  const { grid } = withinLimit(enclose(moving.support, fixed.support, shift, []), limit);
  return withScopeAsync(async (scope) => {
    const level = {
      size: grid.size,
      spacing: grid.spacing,
      stretch: grid.size.map(() => 1),
      mirrored: true,
      template: onBox(scope, template, grid, shift, 0),
      reference: onBox(scope, reference, grid, translationAffine(apart.map(() => 0)), 0),
    };
    return Math.sqrt(Math.max(0, await squaredDistance(scope, level, offset, monitor)));
  });
}
