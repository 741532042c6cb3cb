// Block matching, regularised along the lines of the grid of blocks. See deformable/block-matching.ts.
// A block's costs are i16, one for each shift in a box of `wide` × `high` × `deep`. `wide` is a multiple of 8 from 16
// up. `prior` must bar the last column and row of the box, so that no two shifts are neighbours across its sides.
import { Bytes, I16s, I32s } from '../arrays';
import { threadIndex } from '../env';

/**
 * A row is a block, and gets `prior` plus the sum of absolute differences over its samples at each shift. `samples` lists them as
 * pairs of i32: a value of the reference's descriptor, and its offset in `template` at the first shift. Those of a block
 * begin at `firsts[row]`. Values are below 64, and samples come in fours, so that four differences fit a byte.
 */
export function blockCosts(
  start: i32,
  end: i32,
  firsts: I32s,
  samples: I32s,
  template: Bytes,
  line: usize,
  plane: usize,
  wide: usize,
  high: usize,
  deep: usize,
  prior: I16s,
  costs: I16s,
): void {
  for (let row: usize = start; row < <usize>end; row++) {
    const first = samples + 8 * load<usize>(firsts + 4 * row),
      last = samples + 8 * load<usize>(firsts + 4 * row, 4);
    const own = costs + 2 * row * wide * high * deep;
    for (let z: usize = 0; z < deep; z++) {
      for (let y: usize = 0; y < high; y++) {
        for (let x: usize = 0; x < wide; x += 16) {
          x = min(x, wide - 16);
          const shift = 2 * ((z * high + y) * wide + x);
          const shifted = template + z * plane + y * line + x;
          let low = v128.load(prior + shift),
            upper = v128.load(prior + shift, 16);
          for (let at = first; at < last; at += 32) {
            const sum = i8x16.add(
              i8x16.add(difference(at, shifted), difference(at + 8, shifted)),
              i8x16.add(difference(at + 16, shifted), difference(at + 24, shifted)),
            );
            low = i16x8.add(low, i16x8.extend_low_i8x16_u(sum));
            upper = i16x8.add(upper, i16x8.extend_high_i8x16_u(sum));
          }
          v128.store(own + shift, low);
          v128.store(own + shift, upper, 16);
        }
      }
    }
  }
}

// @inline
function difference(sample: usize, shifted: usize): v128 {
  return i8x16.abs(i8x16.sub(v128.load(shifted + load<usize>(sample, 4)), v128.load8_splat(sample)));
}

// @inline
function leastLane(lanes: v128): v128 {
  lanes = i16x8.min_s(lanes, v128.shuffle<i64>(lanes, lanes, 1, 0));
  lanes = i16x8.min_s(lanes, v128.shuffle<i32>(lanes, lanes, 1, 0, 3, 2));
  return i16x8.min_s(lanes, v128.shuffle<i16>(lanes, lanes, 1, 0, 3, 2, 5, 4, 7, 6));
}

// @inline
function relax(at: usize, stride: usize, step: v128): v128 {
  return i16x8.min_s(v128.load(at), i16x8.add_sat_s(i16x8.min_s(v128.load(at - stride), v128.load(at + stride)), step));
}

/** What a block tells the next: for each shift there, the least that this block and those before it must pay. */
function passMessage(
  costs: usize,
  incoming: usize,
  outgoing: usize,
  work: usize,
  size: usize,
  line: usize,
  plane: usize,
  stepX: v128,
  stepY: v128,
  stepZ: v128,
  jump: v128,
): void {
  const other = work + size + plane;
  let least = i16x8.splat(i16.MAX_VALUE);
  for (let at: usize = 0; at < size; at += 16) {
    const sum = i16x8.add_sat_s(v128.load(costs + at), v128.load(incoming + at));
    v128.store(work + at, sum);
    least = i16x8.min_s(least, sum);
  }
  least = leastLane(least);
  for (let at: usize = 0; at < size; at += 16) v128.store(other + at, relax(work + at, 2, stepX));
  for (let at: usize = 0; at < size; at += 16) v128.store(work + at, relax(other + at, line, stepY));
  for (let at: usize = 0; at < size; at += 16) {
    v128.store(outgoing + at, i16x8.min_s(jump, i16x8.sub(relax(work + at, plane, stepZ), least)));
  }
}

/**
 * A row is a line of `length` blocks, `stride` blocks apart. Each block's costs become the least cost of the whole line
 * given its shift, less a constant, where neighbours pay a step for each axis on which their shifts differ by one, and
 * `jump` at most. Each thread has `length + 6` boxes of `scratch`.
 */
export function aggregateCosts(
  start: i32,
  end: i32,
  length: usize,
  stride: usize,
  wide: usize,
  high: usize,
  deep: usize,
  stepX: i32,
  stepY: i32,
  stepZ: i32,
  jump: i32,
  costs: I16s,
  scratch: I16s,
): void {
  const line = wide << 1,
    plane = line * high,
    size = plane * deep;
  const forward = scratch + <usize>threadIndex * (length + 6) * size,
    backward = forward + length * size,
    work = backward + size + plane;
  const alongX = i16x8.splat(<i16>stepX),
    alongY = i16x8.splat(<i16>stepY),
    alongZ = i16x8.splat(<i16>stepZ),
    most = i16x8.splat(<i16>jump);
  // Shifts beyond the ends of the two boxes at `work` are dear.
  memory.fill(work - plane, 0x7f, 2 * size + 3 * plane);
  for (let row: usize = start; row < <usize>end; row++) {
    const first = costs + ((row / stride) * stride * length + (row % stride)) * size;
    memory.fill(forward, 0, size);
    for (let block: usize = 0; block + 1 < length; block++) {
      const message = forward + block * size;
      passMessage(
        first + block * stride * size,
        message,
        message + size,
        work,
        size,
        line,
        plane,
        alongX,
        alongY,
        alongZ,
        most,
      );
    }
    memory.fill(backward, 0, size);
    for (let block = length; block-- > 0;) {
      const own = first + block * stride * size,
        both = forward + block * size;
      for (let at: usize = 0; at < size; at += 16) {
        v128.store(both + at, i16x8.add(v128.load(both + at), v128.load(backward + at)));
      }
      if (block > 0) passMessage(own, backward, backward, work, size, line, plane, alongX, alongY, alongZ, most);
      for (let at: usize = 0; at < size; at += 16) {
        v128.store(own + at, i16x8.add_sat_s(v128.load(own + at), v128.load(both + at)));
      }
    }
  }
}

/** A row is a block, and gets the index of its cheapest shift as i32. */
export function cheapestShifts(start: i32, end: i32, shifts: usize, costs: I16s, best: I32s): void {
  for (let row: usize = start; row < <usize>end; row++) {
    const own = costs + 2 * row * shifts;
    let lanes = i16x8.splat(i16.MAX_VALUE);
    for (let at: usize = 0; at < 2 * shifts; at += 16) lanes = i16x8.min_s(lanes, v128.load(own + at));
    const least = i16x8.extract_lane_s(leastLane(lanes), 0);
    let shift: usize = 0;
    while (load<i16>(own + 2 * shift) !== least) shift++;
    store<i32>(best + 4 * row, <i32>shift);
  }
}
