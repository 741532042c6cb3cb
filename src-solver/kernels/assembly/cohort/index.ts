// Group statistics on a tile: `subjects` rows of `width` f32 values, where the width is a multiple of 16.
import { F32s, F64s, I32s } from '../arrays';

const BLOCK_BYTES: usize = 64;

// @inline
function raise(slot: usize, a: v128, b: v128, c: v128, d: v128): void {
  let most = f32x4.pmax(f32x4.pmax(a, b), f32x4.pmax(c, d));
  most = f32x4.pmax(most, v128.shuffle<f32>(most, most, 2, 3, 0, 1));
  most = f32x4.pmax(most, v128.shuffle<f32>(most, most, 1, 0, 3, 2));
  if (f32x4.extract_lane(most, 0) > load<f32>(slot)) store<f32>(slot, f32x4.extract_lane(most, 0));
}

// @inline
function welchSquared(sum: v128, squares: v128, inFirst: f32, inSecond: f32): v128 {
  // The values sum to 0 and their squares to 1, so the first group's two sums give the second's.
  const sumSquared = f32x4.mul(sum, sum);
  const first = f32x4.sub(squares, f32x4.mul(sumSquared, f32x4.splat(1 / inFirst)));
  const second = f32x4.sub(f32x4.sub(f32x4.splat(1), squares), f32x4.mul(sumSquared, f32x4.splat(1 / inSecond)));
  const variance = f32x4.add(
    f32x4.mul(first, f32x4.splat(1 / (inFirst * (inFirst - 1)))),
    f32x4.mul(second, f32x4.splat(1 / (inSecond * (inSecond - 1)))),
  );
  const gain = (inFirst + inSecond) / (inFirst * inSecond);
  // Below this floor the variance is rounding error. It caps t at 100 √n, for every labelling alike.
  const floor = f32x4.splat(<f32>1e-4 / (inFirst * inSecond));
  return f32x4.div(f32x4.mul(sumSquared, f32x4.splat(gain * gain)), f32x4.pmax(variance, floor));
}

/**
 * Welch's t² under every labelling, for standardised values packed in blocks of 16 voxels by all subjects. A labelling
 * lists the `inFirst` members of the first group. Row r takes every `rows`-th block, and raises its own `maxima`, one
 * for each labelling. The t² of labelling 0 goes to `observed`.
 */
export function largestWelch(
  start: i32,
  end: i32,
  rows: i32,
  packed: F32s,
  blocks: i32,
  subjects: i32,
  members: I32s,
  inFirst: i32,
  labellings: i32,
  maxima: F32s,
  observed: F32s,
): void {
  const n1 = <f32>inFirst;
  const n2 = <f32>(subjects - inFirst);
  for (let row = start; row < end; row++) {
    for (let block = row; block < blocks; block += rows) {
      const values = packed + <usize>(block * subjects) * BLOCK_BYTES;
      let member = members;
      for (let labelling = 0; labelling < labellings; labelling++) {
        let s0 = f32x4.splat(0), s1 = s0, s2 = s0, s3 = s0, q0 = s0, q1 = s0, q2 = s0, q3 = s0; // prettier-ignore
        for (const stop = member + ((<usize>inFirst) << 2); member < stop; member += 4) {
          const at = values + <usize>load<i32>(member) * BLOCK_BYTES;
          const a = v128.load(at), b = v128.load(at, 16), c = v128.load(at, 32), d = v128.load(at, 48); // prettier-ignore
          s0 = f32x4.add(s0, a);
          s1 = f32x4.add(s1, b);
          s2 = f32x4.add(s2, c);
          s3 = f32x4.add(s3, d);
          q0 = f32x4.add(q0, f32x4.mul(a, a));
          q1 = f32x4.add(q1, f32x4.mul(b, b));
          q2 = f32x4.add(q2, f32x4.mul(c, c));
          q3 = f32x4.add(q3, f32x4.mul(d, d));
        }
        const t0 = welchSquared(s0, q0, n1, n2);
        const t1 = welchSquared(s1, q1, n1, n2);
        const t2 = welchSquared(s2, q2, n1, n2);
        const t3 = welchSquared(s3, q3, n1, n2);
        if (labelling === 0) {
          const out = observed + <usize>block * BLOCK_BYTES;
          v128.store(out, t0);
          v128.store(out, t1, 16);
          v128.store(out, t2, 32);
          v128.store(out, t3, 48);
        }
        raise(maxima + ((<usize>(row * labellings + labelling)) << 2), t0, t1, t2, t3);
      }
    }
  }
}

// @inline
function countIfAsLarge(value: v128, observed: usize, counts: usize, tie: f32): void {
  // A true comparison is −1 in its lane.
  const isAsLarge = f32x4.ge(value, f32x4.mul(v128.load(observed), f32x4.splat(tie)));
  v128.store(counts, i32x4.sub(v128.load(counts), isAsLarge));
}

/**
 * The squared partial correlation of standardised residuals with a variable, under every rearrangement. It rises with
 * t². `basis` has `columns` orthonormal columns, the variable's last, each followed by its negative. A rearrangement
 * lists which of a column's entries each subject gets. Blocks, `maxima` and `observed` are as for `largestWelch`.
 * `counts` gains, for each voxel, the rearrangements that reach `tie` times the observed value.
 */
export function largestCorrelation(
  start: i32,
  end: i32,
  rows: i32,
  packed: F32s,
  blocks: i32,
  subjects: i32,
  basis: F32s,
  columns: i32,
  entries: I32s,
  rearrangements: i32,
  tie: f32,
  maxima: F32s,
  observed: F32s,
  counts: I32s,
): void {
  // Below this, what the covariates leave is rounding error.
  const floor = f32x4.splat(1e-5);
  for (let row = start; row < end; row++) {
    for (let block = row; block < blocks; block += rows) {
      const values = packed + <usize>(block * subjects) * BLOCK_BYTES;
      const stop = values + <usize>subjects * BLOCK_BYTES;
      const seen = observed + <usize>block * BLOCK_BYTES;
      const count = counts + <usize>block * BLOCK_BYTES;
      for (let turn = 0; turn < rearrangements; turn++) {
        let left0 = f32x4.splat(1), left1 = left0, left2 = left0, left3 = left0; // prettier-ignore
        let s0 = f32x4.splat(0), s1 = s0, s2 = s0, s3 = s0; // prettier-ignore
        for (let column = 0; column < columns; column++) {
          left0 = f32x4.sub(left0, s0);
          left1 = f32x4.sub(left1, s1);
          left2 = f32x4.sub(left2, s2);
          left3 = f32x4.sub(left3, s3);
          s0 = s1 = s2 = s3 = f32x4.splat(0);
          const weights = basis + ((<usize>(column * subjects)) << 3);
          let entry = entries + ((<usize>(turn * subjects)) << 2);
          for (let at = values; at < stop; at += BLOCK_BYTES, entry += 4) {
            const weight = v128.load32_splat(weights + ((<usize>load<i32>(entry)) << 2));
            s0 = f32x4.add(s0, f32x4.mul(weight, v128.load(at)));
            s1 = f32x4.add(s1, f32x4.mul(weight, v128.load(at, 16)));
            s2 = f32x4.add(s2, f32x4.mul(weight, v128.load(at, 32)));
            s3 = f32x4.add(s3, f32x4.mul(weight, v128.load(at, 48)));
          }
          s0 = f32x4.mul(s0, s0);
          s1 = f32x4.mul(s1, s1);
          s2 = f32x4.mul(s2, s2);
          s3 = f32x4.mul(s3, s3);
        }
        s0 = f32x4.div(s0, f32x4.pmax(left0, floor));
        s1 = f32x4.div(s1, f32x4.pmax(left1, floor));
        s2 = f32x4.div(s2, f32x4.pmax(left2, floor));
        s3 = f32x4.div(s3, f32x4.pmax(left3, floor));
        if (turn === 0) {
          v128.store(seen, s0);
          v128.store(seen, s1, 16);
          v128.store(seen, s2, 32);
          v128.store(seen, s3, 48);
        }
        countIfAsLarge(s0, seen, count, tie);
        countIfAsLarge(s1, seen + 16, count + 16, tie);
        countIfAsLarge(s2, seen + 32, count + 32, tie);
        countIfAsLarge(s3, seen + 48, count + 48, tie);
        raise(maxima + ((<usize>(row * rearrangements + turn)) << 2), s0, s1, s2, s3);
      }
    }
  }
}

/** Adds the products of the tile's rows to the lower triangle of `gram`, which is f64. */
export function addGram(start: i32, end: i32, tile: F32s, subjects: i32, width: i32, gram: F64s): void {
  const rowBytes = (<usize>width) << 2;
  for (let i = start; i < end; i++) {
    for (let j = 0; j <= i; j++) {
      const a = tile + <usize>i * rowBytes;
      const b = tile + <usize>j * rowBytes;
      let s0 = f32x4.splat(0), s1 = s0, s2 = s0, s3 = s0; // prettier-ignore
      for (let at: usize = 0; at < rowBytes; at += BLOCK_BYTES) {
        s0 = f32x4.add(s0, f32x4.mul(v128.load(a + at), v128.load(b + at)));
        s1 = f32x4.add(s1, f32x4.mul(v128.load(a + at, 16), v128.load(b + at, 16)));
        s2 = f32x4.add(s2, f32x4.mul(v128.load(a + at, 32), v128.load(b + at, 32)));
        s3 = f32x4.add(s3, f32x4.mul(v128.load(a + at, 48), v128.load(b + at, 48)));
      }
      const lanes = f32x4.add(f32x4.add(s0, s1), f32x4.add(s2, s3));
      const low = <f64>f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1);
      const high = <f64>f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3);
      const slot = gram + ((<usize>(i * subjects + j)) << 3);
      store<f64>(slot, load<f64>(slot) + low + high);
    }
  }
}

/** Row k of `out` becomes the sum of the tile's rows, weighted by row k of `weights`. */
export function combineRows(
  start: i32,
  end: i32,
  tile: F32s,
  subjects: i32,
  width: i32,
  weights: F32s,
  out: F32s,
): void {
  const rowBytes = (<usize>width) << 2;
  for (let k = start; k < end; k++) {
    const sum = out + <usize>k * rowBytes;
    for (let at: usize = 0; at < rowBytes; at += 16) v128.store(sum + at, f32x4.splat(0));
    for (let i = 0; i < subjects; i++) {
      const weight = v128.load32_splat(weights + ((<usize>(k * subjects + i)) << 2));
      const row = tile + <usize>i * rowBytes;
      for (let at: usize = 0; at < rowBytes; at += 16) {
        v128.store(sum + at, f32x4.add(v128.load(sum + at), f32x4.mul(weight, v128.load(row + at))));
      }
    }
  }
}
