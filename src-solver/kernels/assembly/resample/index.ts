// Reads an image at the voxel positions that three linear forms give for each voxel of another grid.
import { F32s, F32sOrNone, F64s } from '../arrays';
import { threadIndex } from '../env';
import { FORM_BYTES, addScaled, clamp, evaluateForm, lerp, storeUpTo, wholeToInt } from '../field/rows';

const NEAREST = 0;
const LINEAR = 1;

let source: usize = 0;
let sizeX = 0;
let sizeY = 0;
let sizeZ = 0;

// @inline
function within(position: v128, size: i32): v128 {
  return v128.and(f32x4.ge(position, f32x4.splat(-0.5)), f32x4.lt(position, f32x4.splat(<f32>size - 0.5)));
}

/** Brings a position to within `reach` of the outer voxel centres. */
// @inline
function limit(position: v128, size: i32, reach: f32): v128 {
  const margin: f32 = size > 1 ? reach : 0;
  return clamp(position, f32x4.splat(-margin), f32x4.splat(<f32>(size - 1) + margin));
}

// @inline
function cellOf(position: v128, size: i32): v128 {
  return clamp(f32x4.floor(position), f32x4.splat(0), f32x4.splat(<f32>max(size - 2, 0)));
}

// @inline
function addresses(x: v128, y: v128, z: v128, width: i32, height: i32): v128 {
  const line = i32x4.add(wholeToInt(y), i32x4.mul(wholeToInt(z), i32x4.splat(height)));
  const index = i32x4.add(wholeToInt(x), i32x4.mul(line, i32x4.splat(width)));
  return i32x4.add(i32x4.splat(<i32>source), i32x4.shl(index, 2));
}

// @inline
function roundToVoxel(position: v128, size: i32): v128 {
  return limit(f32x4.floor(f32x4.add(position, f32x4.splat(0.5))), size, 0);
}

// @inline
function nearest(x: v128, y: v128, z: v128): v128 {
  const at = addresses(roundToVoxel(x, sizeX), roundToVoxel(y, sizeY), roundToVoxel(z, sizeZ), sizeX, sizeY);
  let values = v128.load32_zero(i32x4.extract_lane(at, 0));
  values = v128.load32_lane(i32x4.extract_lane(at, 1), values, 1);
  values = v128.load32_lane(i32x4.extract_lane(at, 2), values, 2);
  return v128.load32_lane(i32x4.extract_lane(at, 3), values, 3);
}

// @inline
function linearAlongX(at: v128, offset: usize, t: v128): v128 {
  const low = v128.load64_zero(offset + i32x4.extract_lane(at, 0));
  const high = v128.load64_zero(offset + i32x4.extract_lane(at, 2));
  const a = v128.load64_lane(offset + i32x4.extract_lane(at, 1), low, 1);
  const b = v128.load64_lane(offset + i32x4.extract_lane(at, 3), high, 1);
  return lerp(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7), t);
}

// @inline
function linear(x: v128, y: v128, z: v128): v128 {
  const cellX = cellOf(x, sizeX);
  const cellY = cellOf(y, sizeY);
  const cellZ = cellOf(z, sizeZ);
  const at = addresses(cellX, cellY, cellZ, sizeX, sizeY);
  const tx = f32x4.sub(x, cellX);
  const ty = f32x4.sub(y, cellY);
  const line: usize = sizeY > 1 ? (<usize>sizeX) << 2 : 0;
  const front = lerp(linearAlongX(at, 0, tx), linearAlongX(at, line, tx), ty);
  if (sizeZ === 1) return front;
  const slice: usize = (sizeX * sizeY) << 2;
  return lerp(front, lerp(linearAlongX(at, slice, tx), linearAlongX(at, slice + line, tx), ty), f32x4.sub(z, cellZ));
}

/** The four cubic B-spline weights for one fraction, which fills `t`. */
// @inline
function splineWeights(t: v128): v128 {
  const quadratic = addScaled(f32x4(0.5, -1, 0.5, 0), t, f32x4(-1.0 / 6, 0.5, -0.5, 1.0 / 6));
  return addScaled(f32x4(1.0 / 6, 2.0 / 3, 1.0 / 6, 0), t, addScaled(f32x4(-0.5, 0, 0.5, 0), t, quadratic));
}

// @inline
function weigh(a: v128, b: v128, c: v128, d: v128, weights: v128): v128 {
  const first = f32x4.mul(a, v128.shuffle<f32>(weights, weights, 0, 0, 0, 0));
  const second = f32x4.mul(c, v128.shuffle<f32>(weights, weights, 2, 2, 2, 2));
  return f32x4.add(
    addScaled(first, b, v128.shuffle<f32>(weights, weights, 1, 1, 1, 1)),
    addScaled(second, d, v128.shuffle<f32>(weights, weights, 3, 3, 3, 3)),
  );
}

// @inline
function splineAlongY(at: usize, weights: v128): v128 {
  const line: usize = (sizeX + 4) << 2;
  return weigh(v128.load(at), v128.load(at + line), v128.load(at + 2 * line), v128.load(at + 3 * line), weights);
}

/** The value at one point is the sum of the four lanes. */
// @inline
function splineTerms(at: usize, tx: f32, ty: f32, tz: f32): v128 {
  const wy = splineWeights(f32x4.splat(ty));
  let terms = splineAlongY(at, wy);
  if (sizeZ > 1) {
    const slice: usize = ((sizeX + 4) * (sizeY + 4)) << 2;
    const wz = splineWeights(f32x4.splat(tz));
    const last = splineAlongY(at + 3 * slice, wy);
    terms = weigh(terms, splineAlongY(at + slice, wy), splineAlongY(at + 2 * slice, wy), last, wz);
  }
  return f32x4.mul(terms, splineWeights(f32x4.splat(tx)));
}

// @inline
function addPairs(a: v128, b: v128): v128 {
  return f32x4.add(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7));
}

/** The source holds spline coefficients, with two more on either side of x, y and, in a volume, z. */
// @inline
function cubic(x: v128, y: v128, z: v128): v128 {
  const one = f32x4.splat(1);
  const tx = f32x4.sub(x, f32x4.floor(x));
  const ty = f32x4.sub(y, f32x4.floor(y));
  const tz = f32x4.sub(z, f32x4.floor(z));
  const firstZ = sizeZ > 1 ? f32x4.add(f32x4.floor(z), one) : f32x4.splat(0);
  const at = addresses(f32x4.add(f32x4.floor(x), one), f32x4.add(f32x4.floor(y), one), firstZ, sizeX + 4, sizeY + 4);
  const a = splineTerms(
    i32x4.extract_lane(at, 0),
    f32x4.extract_lane(tx, 0),
    f32x4.extract_lane(ty, 0),
    f32x4.extract_lane(tz, 0),
  );
  const b = splineTerms(
    i32x4.extract_lane(at, 1),
    f32x4.extract_lane(tx, 1),
    f32x4.extract_lane(ty, 1),
    f32x4.extract_lane(tz, 1),
  );
  const c = splineTerms(
    i32x4.extract_lane(at, 2),
    f32x4.extract_lane(tx, 2),
    f32x4.extract_lane(ty, 2),
    f32x4.extract_lane(tz, 2),
  );
  const d = splineTerms(
    i32x4.extract_lane(at, 3),
    f32x4.extract_lane(tx, 3),
    f32x4.extract_lane(ty, 3),
    f32x4.extract_lane(tz, 3),
  );
  return addPairs(addPairs(a, b), addPairs(c, d));
}

/** Whether each row of the output runs along a row of the source. */
function keepsRows(forms: usize, width: i32): bool {
  return (abs(load<f64>(forms + FORM_BYTES)) + abs(load<f64>(forms + 2 * FORM_BYTES))) * width < 1e-7;
}

/** Interpolates between the four rows of the source around y and z, which are the same in all lanes. */
function blendRows(out: usize, y: v128, z: v128): void {
  const cellY = cellOf(y, sizeY);
  const cellZ = cellOf(z, sizeZ);
  const ty = f32x4.sub(y, cellY);
  const tz = f32x4.sub(z, cellZ);
  const line: usize = sizeY > 1 ? (<usize>sizeX) << 2 : 0;
  const slice: usize = sizeZ > 1 ? (sizeX * sizeY) << 2 : 0;
  let from = <usize>i32x4.extract_lane(addresses(f32x4.splat(0), cellY, cellZ, sizeX, sizeY), 0);
  for (const end = out + (sizeX << 2); out < end; out += 16, from += 16) {
    const front = lerp(v128.load(from), v128.load(from + line), ty);
    v128.store(out, lerp(front, lerp(v128.load(from + slice), v128.load(from + slice + line), ty), tz));
  }
}

/** One row of `sample` where `keepsRows`, for a fraction of the work. `xs` holds the positions along x. */
function linearRow(
  out: usize,
  width: i32,
  xs: usize,
  y: v128,
  z: v128,
  reach: f32,
  unbounded: v128,
  outside: v128,
  blended: usize,
): void {
  blendRows(blended, limit(y, sizeY, reach), limit(z, sizeZ, reach));
  const rowInside = v128.and(within(y, sizeY), within(z, sizeZ));
  const size = sizeX;
  for (let i = 0; i < width; i += 4) {
    const x = v128.load(xs + (i << 2));
    const near = limit(x, size, reach);
    const cell = cellOf(near, size);
    const values = linearAlongX(i32x4.shl(wholeToInt(cell), 2), blended, f32x4.sub(near, cell));
    const inside = v128.or(unbounded, v128.and(rowInside, within(x, size)));
    storeUpTo(out + (i << 2), v128.bitselect(values, outside, inside), width - i);
  }
}

/**
 * Interpolation goes on for `reach` voxels past the outer centres and is constant from there. If `bounded`, all that
 * lies outside the outer voxels is `background`. Scratch is 3 (width + 16) floats for each thread.
 */
export function sample(
  start: i32,
  end: i32,
  out: F32s,
  width: i32,
  height: i32,
  forms: F64s,
  dx: F32sOrNone,
  dy: F32sOrNone,
  dz: F32sOrNone,
  input: F32s,
  inWidth: i32,
  inHeight: i32,
  inDepth: i32,
  order: i32,
  reach: f32,
  bounded: i32,
  background: f32,
  scratch: F32s,
): void {
  source = input;
  sizeX = inWidth;
  sizeY = inHeight;
  sizeZ = inDepth;
  const line: usize = (width + 16) << 2;
  const positions = scratch + 3 * threadIndex * line;
  const outside = f32x4.splat(background);
  const byRows = order === LINEAR && !dx && inWidth > 1 && inWidth <= 2 * width && keepsRows(forms, width);
  for (let row = start; row < end; row++) {
    if (byRows) {
      for (let axis: usize = 0; axis < 3; axis++)
        evaluateForm(positions + axis * line, forms + axis * FORM_BYTES, row, axis ? 1 : width, height, 0, 0, 0);
      const y = v128.load32_splat(positions + line);
      const z = v128.load32_splat(positions + 2 * line);
      const to = out + ((<usize>(row * width)) << 2);
      linearRow(to, width, positions, y, z, reach, i32x4.splat(bounded ? 0 : -1), outside, positions + line);
      continue;
    }
    for (let axis: usize = 0; axis < 3; axis++) {
      evaluateForm(positions + axis * line, forms + axis * FORM_BYTES, row, width, height, dx, dy, dz);
    }
    for (let i = 0; i < width; i += 4) {
      const at = positions + (i << 2);
      const x = v128.load(at);
      const y = v128.load(at + line);
      const z = v128.load(at + 2 * line);
      const inside = bounded
        ? v128.and(v128.and(within(x, inWidth), within(y, inHeight)), within(z, inDepth))
        : i32x4.splat(-1);
      let values = outside;
      if (v128.any_true(inside)) {
        const nearX = limit(x, inWidth, reach);
        const nearY = limit(y, inHeight, reach);
        const nearZ = limit(z, inDepth, reach);
        if (order === NEAREST) values = nearest(x, y, z);
        else if (order === LINEAR) values = linear(nearX, nearY, nearZ);
        else values = cubic(nearX, nearY, nearZ);
      }
      storeUpTo(out + ((<usize>(row * width + i)) << 2), v128.bitselect(values, outside, inside), width - i);
    }
  }
}
