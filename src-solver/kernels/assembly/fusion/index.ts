// The weights of joint label fusion. Images lie end to end, each padded so that no patch leaves it, and the target is
// the first. A patch is `rows` rows of at most 8 values, and is compared after its mean and contrast are taken out.
import { F32s, F64s, I32s } from '../arrays';
import { threadIndex } from '../env';

const ROW_BYTES: usize = 32;
/** An atlas's match is four f32: the index of its shift, its weight, and its patch's mean and inverse contrast. */
const MATCH_BYTES: usize = 16;

// @inline
function total(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

// @inline
function offsetAt(list: usize, index: i32): usize {
  return <usize>(load<i32>(list + ((<usize>index) << 2)) << 2);
}

/** Whether the atlases give more than one label within the patch. `agreed` is NaN where they differ. */
function isDisputed(agreed: usize, starts: usize, rows: i32, width: i32): bool {
  const label = load<f32>(agreed);
  for (let row = 0; row < rows; row++) {
    const first = agreed + offsetAt(starts, row);
    for (let x = 0; x < width; x++) if (load<f32>(first + ((<usize>x) << 2)) !== label) return true;
  }
  return false;
}

/**
 * How far the patch is from `wanted`, which has a mean of 0, less a term that is the same for every patch. Its mean and
 * inverse contrast go to `figures`.
 */
// @inline
function compare(
  centre: usize,
  wanted: usize,
  starts: usize,
  rows: i32,
  lanes: usize,
  count: f32,
  floor: f32,
  figures: usize,
): f32 {
  const low = v128.load(lanes);
  const high = v128.load(lanes, 16);
  // Taking the centre's value off keeps the digits of a faint patch.
  const level = v128.load32_splat(centre);
  let sum = f32x4.splat(0), squares = sum, products = sum; // prettier-ignore
  for (let row = 0; row < rows; row++, wanted += ROW_BYTES) {
    const first = centre + offsetAt(starts, row);
    const a = f32x4.mul(f32x4.sub(v128.load(first), level), low);
    const b = f32x4.mul(f32x4.sub(v128.load(first, 16), level), high);
    sum = f32x4.add(sum, f32x4.add(a, b));
    squares = f32x4.add(squares, f32x4.add(f32x4.mul(a, a), f32x4.mul(b, b)));
    products = f32x4.add(products, f32x4.add(f32x4.mul(a, v128.load(wanted)), f32x4.mul(b, v128.load(wanted, 16))));
  }
  const mean = total(sum) / count;
  const variance = max<f32>(0, total(squares) / count - mean * mean);
  const inverse = <f32>1 / sqrt<f32>(variance + floor * floor);
  store<f32>(figures, mean + load<f32>(centre));
  store<f32>(figures, inverse, 4);
  return inverse * (variance * inverse - (2 * total(products)) / count);
}

/** out = the normalised patch, or with `wanted`, its absolute difference from that. */
function normalise(
  out: usize,
  centre: usize,
  starts: usize,
  rows: i32,
  lanes: usize,
  figures: usize,
  wanted: usize,
): void {
  const mean = v128.load32_splat(figures);
  const inverse = v128.load32_splat(figures, 4);
  for (let half = 0; half < 2 * rows; half++) {
    const side = (<usize>(half & 1)) << 4;
    const at = (<usize>half) << 4;
    const values = f32x4.sub(v128.load(centre + offsetAt(starts, half >> 1) + side), mean);
    const own = f32x4.mul(f32x4.mul(values, inverse), v128.load(lanes + side));
    v128.store(out + at, wanted ? f32x4.abs(f32x4.sub(own, v128.load(wanted + at))) : own);
  }
}

// @inline
function entry(system: usize, size: i32, row: i32, column: i32): usize {
  return system + ((<usize>(row * (size + 1) + column)) << 3);
}

/** Solves (M + ridge) w = 1, where M holds the squared mean products of the atlases' errors. w is the last column. */
function solveWeights(system: usize, errors: usize, size: i32, bytes: usize, count: f32, ridge: f32): void {
  for (let i = 0; i < size; i++) {
    for (let j = i; j < size; j++) {
      let products = f32x4.splat(0);
      for (let at: usize = 0; at < bytes; at += 16) {
        const own = v128.load(errors + <usize>i * bytes + at);
        products = f32x4.add(products, f32x4.mul(own, v128.load(errors + <usize>j * bytes + at)));
      }
      const mean = <f64>(total(products) / count);
      store<f64>(entry(system, size, i, j), mean * mean + (i === j ? ridge : 0));
    }
    store<f64>(entry(system, size, i, size), 1);
  }
  // The matrix is symmetric and positive definite, so its upper half is eliminated without pivoting.
  for (let i = 0; i < size; i++) {
    for (let j = i + 1; j < size; j++) {
      const factor = load<f64>(entry(system, size, i, j)) / load<f64>(entry(system, size, i, i));
      for (let k = j; k <= size; k++) {
        const slot = entry(system, size, j, k);
        store<f64>(slot, load<f64>(slot) - factor * load<f64>(entry(system, size, i, k)));
      }
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    let rest = load<f64>(entry(system, size, i, size));
    for (let k = i + 1; k < size; k++)
      rest -= load<f64>(entry(system, size, i, k)) * load<f64>(entry(system, size, k, size));
    store<f64>(entry(system, size, i, size), rest / load<f64>(entry(system, size, i, i)));
  }
}

/**
 * Writes a match for the target and then for each atlas, at each of the `centres`. An atlas's is its best patch among
 * the `shifts`, of which the first wins a tie. The target's weight is the sum of the atlases', and stays 0 where they
 * agree. `lanes` is 1 for each of a row's `width` values and 0 for the rest. For each thread, `patches` has room for a
 * patch of each image and two values, and `systems` for the atlases' equations.
 */
export function weighAtlases(
  start: i32,
  end: i32,
  centres: I32s,
  images: F32s,
  labels: F32s,
  agreed: F32s,
  length: i32,
  atlases: i32,
  starts: I32s,
  rows: i32,
  width: i32,
  lanes: F32s,
  shifts: I32s,
  shiftCount: i32,
  floor: f32,
  ridge: f32,
  patches: F32s,
  systems: F64s,
  matches: F32s,
): void {
  const count = <f32>(rows * width);
  const bytes = <usize>rows * ROW_BYTES;
  const imageBytes = (<usize>length) << 2;
  const wanted = patches + <usize>threadIndex * (<usize>(atlases + 1) * bytes + 8);
  const figures = wanted + <usize>(atlases + 1) * bytes;
  const system = systems + ((<usize>(threadIndex * atlases * (atlases + 1))) << 3);
  for (let index = start; index < end; index++) {
    const centre = offsetAt(centres, index);
    const first = matches + <usize>(index * (atlases + 1)) * MATCH_BYTES;
    if (!isDisputed(agreed + centre, starts, rows, width)) continue;
    compare(images + centre, wanted, starts, rows, lanes, count, floor, first + 8);
    normalise(wanted, images + centre, starts, rows, lanes, first + 8, 0);

    let present = 0;
    for (let atlas = 0; atlas < atlases; atlas++) {
      if (isNaN<f32>(load<f32>(labels + <usize>atlas * imageBytes + centre))) continue;
      const own = images + <usize>(atlas + 1) * imageBytes + centre;
      const match = first + <usize>(atlas + 1) * MATCH_BYTES;
      let least: f32 = Infinity;
      for (let shift = 0; shift < shiftCount; shift++) {
        const distance = compare(own + offsetAt(shifts, shift), wanted, starts, rows, lanes, count, floor, figures);
        if (distance >= least) continue;
        least = distance;
        store<f32>(match, <f32>shift);
        store<i64>(match, load<i64>(figures), 8);
      }
      const best = own + offsetAt(shifts, <i32>load<f32>(match));
      normalise(wanted + <usize>++present * bytes, best, starts, rows, lanes, match + 8, wanted);
    }

    solveWeights(system, wanted + bytes, present, bytes, count, ridge);
    for (let atlas = 0, row = 0; atlas < atlases; atlas++) {
      if (isNaN<f32>(load<f32>(labels + <usize>atlas * imageBytes + centre))) continue;
      const weight = <f32>max<f64>(0, load<f64>(entry(system, present, row++, present)));
      store<f32>(first + <usize>(atlas + 1) * MATCH_BYTES, weight, 4);
      store<f32>(first, load<f32>(first, 4) + weight, 4);
    }
  }
}
