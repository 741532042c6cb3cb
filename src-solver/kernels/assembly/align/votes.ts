// For each pose, edge points of one image vote for every shift by how well their direction fits the other image there.
import { threadIndex } from '../env';
import { addProduct, bytes, dot3 } from './lanes';

// @inline
function rowTimes(matrix: usize, row: i32, vector: usize): f32 {
  const at = matrix + bytes(3 * row);
  return (
    load<f32>(at) * load<f32>(vector) +
    load<f32>(at, 4) * load<f32>(vector, 4) +
    load<f32>(at, 8) * load<f32>(vector, 8)
  );
}

/** A box of cells, whose rows end in three or more spare ones. */
// @inline
function cellAt(box: usize, x: i32, y: i32, z: i32): usize {
  return bytes((z * load<i32>(box, 4) + y) * load<i32>(box, 12) + x);
}

/** Adds the fit of one point's normal at every cell of the target to the tally `(dx, dy, dz)` before that cell. */
// @inline
function castVotes(
  pose: usize,
  point: usize,
  tensors: usize,
  target: usize,
  tallies: usize,
  shifts: usize,
  volume: bool,
): void {
  const dx = offsetAlong(0, pose, point, target, shifts),
    dy = offsetAlong(1, pose, point, target, shifts),
    dz = offsetAlong(2, pose, point, target, shifts);
  const nx = rowTimes(pose, 3, point + 12),
    ny = rowTimes(pose, 4, point + 12),
    nz = rowTimes(pose, 5, point + 12);
  const xx = f32x4.splat(nx * nx - nz * nz),
    xy = f32x4.splat(2 * nx * ny),
    yy = f32x4.splat(ny * ny - nz * nz);
  const xz = f32x4.splat(2 * nx * nz),
    yz = f32x4.splat(2 * ny * nz);
  const channel = cellAt(target, 0, 0, load<i32>(target, 8));
  const left = max(0, dx),
    span = min(load<i32>(target), load<i32>(shifts) + dx) - left;
  const top = min(load<i32>(target, 4), load<i32>(shifts, 4) + dy),
    back = min(load<i32>(target, 8), load<i32>(shifts, 8) + dz);
  for (let z = max(0, dz); z < back; z++) {
    for (let y = max(0, dy); y < top; y++) {
      let from = tensors + cellAt(target, left, y, z),
        to = tallies + cellAt(shifts, left - dx, y - dy, z - dz);
      for (let x = 0; x < span; x += 4, from += 16, to += 16) {
        let fit = dot3(xx, v128.load(from), xy, v128.load(from + channel), yy, v128.load(from + 2 * channel));
        if (volume)
          fit = addProduct(addProduct(fit, xz, v128.load(from + 3 * channel)), yz, v128.load(from + 4 * channel));
        v128.store(to, f32x4.add(v128.load(to), fit));
      }
    }
  }
}

// @inline
function offsetAlong(axis: i32, pose: usize, point: usize, target: usize, shifts: usize): i32 {
  const margin = (load<i32>(shifts + bytes(axis)) - load<i32>(target + bytes(axis))) >> 1;
  return <i32>nearest(rowTimes(pose, axis, point)) - margin;
}

/**
 * A row is a pose: two 3×3 matrices, which take a point to cells of the target and turn its normal. A point is a
 * position and a unit normal. `tensors` holds the channels xx, xy, yy, xz, yz of a traceless tensor. The boxes `target`
 * and `shifts` share their centre, and are i32 width, height, depth and stride. `best` gets each pose's highest tally
 * and its cell.
 */
export function vote(
  start: i32,
  end: i32,
  poses: usize,
  points: usize,
  count: i32,
  tensors: usize,
  target: usize,
  shifts: usize,
  volume: i32,
  scratch: usize,
  best: usize,
): void {
  const width = load<i32>(shifts),
    stride = load<i32>(shifts, 12),
    lines = load<i32>(shifts, 4) * load<i32>(shifts, 8);
  const size = bytes(stride * lines),
    tallies = scratch + <usize>threadIndex * size;
  for (let row = start; row < end; row++) {
    for (let at: usize = 0; at < size; at += 16) v128.store(tallies + at, f32x4.splat(0));
    for (let point = 0; point < count; point++) {
      castVotes(poses + bytes(18 * row), points + bytes(6 * point), tensors, target, tallies, shifts, volume > 0);
    }
    let highest = <f32>-Infinity;
    for (let line = 0; line < lines; line++) {
      for (let cell = line * stride; cell < line * stride + width; cell++) {
        if (load<f32>(tallies + bytes(cell)) <= highest) continue;
        highest = load<f32>(tallies + bytes(cell));
        store<f32>(best + bytes(2 * row), highest);
        store<f32>(best + bytes(2 * row), <f32>cell, 4);
      }
    }
  }
}
