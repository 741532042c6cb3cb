// For each pose, edge points of one image vote for every shift by how well their direction fits the other image there.
// Fits are looked up as i8, in one table for each direction of a compass, and tallied as i16.
import { Bytes, F32s, I32s } from '../arrays';
import { threadIndex } from '../env';
import { bytes, dot3, entry } from './lanes';

/**
 * A row is a unit direction, and gets gain · |n|² · cos 2θ for its angle θ with each of the `cells` normals n, which are
 * three channels. An edge that is over 45° off votes against, so a wide overlap does not win by its size alone.
 */
export function edgeFits(
  start: i32,
  end: i32,
  directions: F32s,
  normals: F32s,
  cells: i32,
  gain: f32,
  fits: Bytes,
): void {
  const channel = bytes(cells);
  for (let row = start; row < end; row++) {
    const dx = entry(directions, 3 * row),
      dy = entry(directions, 3 * row + 1),
      dz = entry(directions, 3 * row + 2);
    for (let cell = 0; cell < cells; cell += 4) {
      const at = normals + bytes(cell);
      const x = v128.load(at),
        y = v128.load(at + channel),
        z = v128.load(at + 2 * channel);
      const along = dot3(dx, x, dy, y, dz, z);
      const fit = f32x4.sub(f32x4.mul(along, f32x4.add(along, along)), dot3(x, x, y, y, z, z));
      const whole = i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(fit, f32x4.splat(gain))));
      const short = i16x8.narrow_i32x4_s(whole, whole);
      v128.store32_lane(fits + <usize>(row * cells + cell), i8x16.narrow_i16x8_s(short, short), 0);
    }
  }
}

// @inline
function rowTimes(matrix: usize, row: i32, vector: usize): f32 {
  const at = matrix + bytes(3 * row);
  return (
    load<f32>(at) * load<f32>(vector) +
    load<f32>(at, 4) * load<f32>(vector, 4) +
    load<f32>(at, 8) * load<f32>(vector, 8)
  );
}

/** A box of cells, whose rows end in seven or more spare ones. */
@unmanaged
export class CellBox {
  width: i32;
  height: i32;
  depth: i32;
  stride: i32;
}

// @inline
function cellAt(box: CellBox, x: i32, y: i32, z: i32): usize {
  return <usize>((z * box.height + y) * box.stride + x);
}

// @inline
function part(slope: f32, parts: i32): i32 {
  return min(parts - 1, <i32>((slope + 1) * 0.5 * <f32>parts));
}

/** The direction of `compass` in alignment/global/edges.ts that is nearest to a point's turned normal. */
// @inline
function bearing(pose: usize, point: usize, columns: i32, rows: i32): usize {
  const x = rowTimes(pose, 3, point + 12),
    y = rowTimes(pose, 4, point + 12),
    z = rowTimes(pose, 5, point + 12);
  const face = abs(z) > max(abs(x), abs(y)) ? 2 : abs(y) > abs(x) ? 1 : 0;
  const depth = face === 0 ? x : face === 1 ? y : z;
  return (
    (face * columns + part((face === 0 ? y : x) / depth, columns)) * rows + part((face === 2 ? y : z) / depth, rows)
  );
}

/** Adds one point's fit at every cell of the target to the tally `(dx, dy, dz)` before that cell. */
// @inline
function castVotes(pose: usize, point: usize, fits: usize, target: CellBox, tallies: usize, shifts: CellBox): void {
  const dx = offsetAlong(0, pose, point, shifts.width - target.width),
    dy = offsetAlong(1, pose, point, shifts.height - target.height),
    dz = offsetAlong(2, pose, point, shifts.depth - target.depth);
  const left = max(0, dx),
    span = min(target.width, shifts.width + dx) - left;
  if (span <= 0) return;
  const bottom = max(0, dy),
    top = min(target.height, shifts.height + dy),
    back = min(target.depth, shifts.depth + dz);
  const fromLine = cellAt(target, 0, 1, 0),
    toLine = 2 * cellAt(shifts, 0, 1, 0);
  for (let z = max(0, dz); z < back; z++) {
    let from = fits + cellAt(target, left, bottom, z),
      to = tallies + 2 * cellAt(shifts, left - dx, bottom - dy, z - dz);
    for (let y = bottom; y < top; y++, from += fromLine, to += toLine) {
      let source = from,
        sink = to;
      for (; source + 8 < from + <usize>span; source += 16, sink += 32) {
        v128.store(sink, i16x8.add(v128.load(sink), v128.load8x8_s(source)));
        v128.store(sink + 16, i16x8.add(v128.load(sink + 16), v128.load8x8_s(source, 8)));
      }
      if (source < from + <usize>span) v128.store(sink, i16x8.add(v128.load(sink), v128.load8x8_s(source)));
    }
  }
}

// @inline
function offsetAlong(axis: i32, pose: usize, point: usize, margins: i32): i32 {
  return <i32>nearest(rowTimes(pose, axis, point)) - (margins >> 1);
}

/** Whether any tally of a line, or of the spare cells after it, is higher. */
// @inline
function exceeds(line: usize, width: i32, highest: i32): bool {
  let most = v128.load(line);
  for (let at = line + 16; at < line + 2 * <usize>width; at += 16) most = i16x8.max_s(most, v128.load(at));
  return v128.any_true(i16x8.gt_s(most, i16x8.splat(<i16>highest)));
}

/**
 * A row is a pose: two 3×3 matrices, which take a point to cells of the target and turn its normal. A point is a
 * position and a unit normal. `fits` is from `edgeFits`, for a compass with `columns` × `rows` directions on each face.
 * The boxes `target` and `shifts` share their centre. `best` gets each
 * pose's highest tally and its cell, as i32.
 */
export function vote(
  start: i32,
  end: i32,
  poses: F32s,
  points: F32s,
  count: i32,
  fits: Bytes,
  columns: i32,
  rows: i32,
  target: CellBox,
  shifts: CellBox,
  scratch: Bytes,
  best: I32s,
): void {
  const width = shifts.width,
    stride = shifts.stride,
    lines = shifts.height * shifts.depth;
  const size = <usize>(2 * stride * lines),
    tallies = scratch + <usize>threadIndex * size,
    cells = cellAt(target, 0, 0, target.depth);
  for (let row = start; row < end; row++) {
    const pose = poses + bytes(18 * row);
    memory.fill(tallies, 0, size);
    for (let point = points; point < points + bytes(6 * count); point += 24) {
      castVotes(pose, point, fits + bearing(pose, point, columns, rows) * cells, target, tallies, shifts);
    }
    let highest = i32.MIN_VALUE;
    for (let line = 0; line < lines; line++) {
      if (line > 0 && !exceeds(tallies + 2 * <usize>(line * stride), width, highest)) continue;
      for (let cell = line * stride; cell < line * stride + width; cell++) {
        const tally = <i32>load<i16>(tallies + 2 * <usize>cell);
        if (tally <= highest) continue;
        highest = tally;
        store<i32>(best + bytes(2 * row), highest);
        store<i32>(best + bytes(2 * row), cell, 4);
      }
    }
  }
}
