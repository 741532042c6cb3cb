// Solves u + r(y + u) = 0 for u, in voxels, so that x = y + u is the point that x ↦ x + r(x) takes to y. The offsets r
// are stored as (x, y, z, 0) for each voxel, linear between voxels and constant outside. A vector holds one point.
import { addScaled, clamp, lerp, wholeToInt } from './rows';

const MOST_STEPS = 200;
const STEPS_FROM_A_SEED = 24;
const FARTHEST_SEED: f32 = 64;
/** In voxels. A shorter step is taken even if it does not help, which carries the search over the kink between cells. */
const SHORTEST_STEP: f32 = 0.02;
/** Within a cell the map is smooth, so a step this many tolerances long leaves an error well below the tolerance. */
const TRUSTED_STEP: f32 = 8;

let offsets: usize = 0;
let lineBytes: usize = 0;
let sliceBytes: usize = 0;
let lastVoxel = f32x4(0, 0, 0, 0);
let lastCell = f32x4(0, 0, 0, 0);
let tolerance: f32 = 0;

// The target y, in two parts so that precision does not fall with the size of the image.
let whole = f32x4(0, 0, 0, 0);
let fraction = f32x4(0, 0, 0, 0);

// What `evaluate` found.
let residual = f32x4(0, 0, 0, 0);
let newton = f32x4(0, 0, 0, 0);
let staysInCell = false;

/** The best solution so far. */
export let solution = f32x4(0, 0, 0, 0);
let leastMiss: f32 = 0;

export function setOffsets(values: usize, width: i32, height: i32, depth: i32, accuracy: f32): void {
  offsets = values;
  lineBytes = height > 1 ? (<usize>width) << 4 : 0;
  sliceBytes = depth > 1 ? (<usize>(width * height)) << 4 : 0;
  lastVoxel = f32x4(<f32>(width - 1), <f32>(height - 1), <f32>(depth - 1), 0);
  lastCell = f32x4.pmax(f32x4.sub(lastVoxel, f32x4.splat(1)), f32x4.splat(0));
  tolerance = accuracy;
}

// @inline
function rotate(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 1, 2, 0, 3);
}

// @inline
function cross(a: v128, b: v128): v128 {
  return rotate(f32x4.sub(f32x4.mul(a, rotate(b)), f32x4.mul(rotate(a), b)));
}

/** In each of the first three lanes. */
// @inline
function dot(a: v128, b: v128): v128 {
  const terms = f32x4.mul(a, b);
  return f32x4.add(f32x4.add(terms, rotate(terms)), v128.shuffle<f32>(terms, terms, 2, 0, 1, 3));
}

// @inline
function squared(a: v128): f32 {
  return f32x4.extract_lane(dot(a, a), 0);
}

/** Cramer's rule for the columns a, b and c. Where they are singular, the step is that of the identity. */
// @inline
function newtonStep(a: v128, b: v128, c: v128): v128 {
  const normal = cross(b, c);
  const determinant = f32x4.extract_lane(dot(a, normal), 0);
  if (!(Mathf.abs(determinant) > 1e-12)) return f32x4.neg(residual);
  const turned = cross(a, residual);
  const yz = v128.shuffle<f32>(f32x4.neg(dot(c, turned)), dot(b, turned), 0, 1, 6, 3);
  const step = v128.shuffle<f32>(f32x4.neg(dot(residual, normal)), yz, 0, 5, 6, 3);
  return f32x4.div(step, f32x4.splat(determinant));
}

// @inline
function evaluate(u: v128): void {
  const free = f32x4.add(fraction, u);
  const held = clamp(free, f32x4.neg(whole), f32x4.sub(lastVoxel, whole));
  const corner = f32x4.pmin(f32x4.floor(held), f32x4.sub(lastCell, whole));
  const t = f32x4.sub(held, corner);
  const cell = wholeToInt(clamp(f32x4.add(whole, corner), f32x4.splat(0), lastCell));
  const line = <usize>i32x4.extract_lane(cell, 1) * lineBytes + <usize>i32x4.extract_lane(cell, 2) * sliceBytes;
  const at = offsets + line + ((<usize>i32x4.extract_lane(cell, 0)) << 4);
  const tx = v128.shuffle<f32>(t, t, 0, 0, 0, 0);
  const ty = v128.shuffle<f32>(t, t, 1, 1, 1, 1);
  let r00 = v128.load(at);
  let r10 = v128.load(at, 16);
  let r01 = v128.load(at + lineBytes);
  let r11 = v128.load(at + lineBytes, 16);
  let alongZ = f32x4.splat(0);
  if (sliceBytes) {
    const tz = v128.shuffle<f32>(t, t, 2, 2, 2, 2);
    const z00 = f32x4.sub(v128.load(at + sliceBytes), r00);
    const z10 = f32x4.sub(v128.load(at + sliceBytes, 16), r10);
    const z01 = f32x4.sub(v128.load(at + sliceBytes + lineBytes), r01);
    const z11 = f32x4.sub(v128.load(at + sliceBytes + lineBytes, 16), r11);
    alongZ = lerp(lerp(z00, z10, tx), lerp(z01, z11, tx), ty);
    r00 = addScaled(r00, tz, z00);
    r10 = addScaled(r10, tz, z10);
    r01 = addScaled(r01, tz, z01);
    r11 = addScaled(r11, tz, z11);
  }
  const low = lerp(r00, r10, tx);
  const alongY = f32x4.sub(lerp(r01, r11, tx), low);
  const alongX = lerp(f32x4.sub(r10, r00), f32x4.sub(r11, r01), ty);
  const inside = f32x4.eq(free, held);
  residual = f32x4.add(u, addScaled(low, ty, alongY));
  newton = newtonStep(
    f32x4.add(f32x4(1, 0, 0, 0), v128.and(alongX, v128.shuffle<f32>(inside, inside, 0, 0, 0, 0))),
    f32x4.add(f32x4(0, 1, 0, 0), v128.and(alongY, v128.shuffle<f32>(inside, inside, 1, 1, 1, 1))),
    f32x4.add(f32x4(0, 0, 1, 0), v128.and(alongZ, v128.shuffle<f32>(inside, inside, 2, 2, 2, 2))),
  );
  staysInCell = i32x4.all_true(f32x4.eq(f32x4.floor(f32x4.add(free, newton)), f32x4.floor(free)));
}

/** Newton's method, halving each step until the residual falls. */
function descend(from: v128, steps: i32): bool {
  let u = from;
  let step = f32x4.splat(0);
  let miss = f32.MAX_VALUE;
  for (; steps > 0; steps--) {
    const trial = f32x4.add(u, step);
    evaluate(trial);
    const trialMiss = squared(residual);
    const allowed = staysInCell ? TRUSTED_STEP * tolerance : tolerance;
    if (squared(newton) < allowed * allowed && trialMiss < allowed * allowed) {
      solution = f32x4.add(trial, newton);
      return true;
    }
    if (trialMiss < leastMiss) {
      leastMiss = trialMiss;
      solution = trial;
    }
    if (trialMiss < miss || squared(step) < SHORTEST_STEP * SHORTEST_STEP) {
      u = trial;
      miss = trialMiss;
      step = newton;
    } else {
      step = f32x4.mul(step, f32x4.splat(0.5));
    }
  }
  return leastMiss < tolerance * tolerance;
}

/** Newton's method can be trapped in a fold, so it starts again from ever farther around the best point. */
function escapeFold(): void {
  const centre = solution;
  const axes = sliceBytes ? 3 : 2;
  for (let distance: f32 = 1; distance <= FARTHEST_SEED; distance *= 2) {
    for (let axis = 0; axis < axes; axis++) {
      const shift = v128.and(f32x4.splat(distance), i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(axis)));
      if (descend(f32x4.add(centre, shift), STEPS_FROM_A_SEED)) return;
      if (descend(f32x4.sub(centre, shift), STEPS_FROM_A_SEED)) return;
    }
  }
}

/** Leaves u in `solution`. */
// @inline
export function solve(x: f64, y: f64, z: f64, guess: v128): void {
  whole = f32x4(<f32>floor(x), <f32>floor(y), <f32>floor(z), 0);
  fraction = f32x4(<f32>(x - floor(x)), <f32>(y - floor(y)), <f32>(z - floor(z)), 0);
  solution = f32x4.splat(0);
  leastMiss = f32.MAX_VALUE;
  if (!descend(guess, MOST_STEPS)) escapeFold();
}
