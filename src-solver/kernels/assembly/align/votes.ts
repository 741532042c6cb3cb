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

/**
 * A row is a pose: two 3×3 matrices, which take a point to cells of the target and turn its normal. A point is a position
 * and a unit normal. `tensors` holds the channels xx, xy, yy, xz, yz of a traceless tensor, in rows of `stride` that end
 * in four or more zeros. `best` gets the highest tally of each pose and its cell.
 */
export function vote(
  start: i32,
  end: i32,
  poses: usize,
  points: usize,
  count: i32,
  tensors: usize,
  width: i32,
  height: i32,
  depth: i32,
  stride: i32,
  volume: i32,
  scratch: usize,
  best: usize,
): void {
  const channel = bytes(stride * height * depth),
    tallies = scratch + <usize>threadIndex * channel;
  for (let row = start; row < end; row++) {
    const pose = poses + bytes(18 * row);
    for (let at: usize = 0; at < channel; at += 16) v128.store(tallies + at, f32x4.splat(0));
    for (let point = points; point < points + bytes(6 * count); point += 24) {
      const dx = <i32>nearest(rowTimes(pose, 0, point)),
        dy = <i32>nearest(rowTimes(pose, 1, point)),
        dz = <i32>nearest(rowTimes(pose, 2, point));
      const nx = rowTimes(pose, 3, point + 12),
        ny = rowTimes(pose, 4, point + 12),
        nz = rowTimes(pose, 5, point + 12);
      const xx = f32x4.splat(nx * nx - nz * nz),
        xy = f32x4.splat(2 * nx * ny),
        yy = f32x4.splat(ny * ny - nz * nz);
      const xz = f32x4.splat(2 * nx * nz),
        yz = f32x4.splat(2 * ny * nz);
      const shifted = tensors + bytes((dz * height + dy) * stride + dx);
      const left = max(0, -dx),
        right = min(width, width - dx);
      if (left >= right) continue;
      for (let z = max(0, -dz); z < min(depth, depth - dz); z++) {
        for (let y = max(0, -dy); y < min(height, height - dy); y++) {
          const line = (z * height + y) * stride;
          for (let at = bytes(line + left); at < bytes(line + right); at += 16) {
            const from = shifted + at;
            let fit = dot3(xx, v128.load(from), xy, v128.load(from + channel), yy, v128.load(from + 2 * channel));
            if (volume)
              fit = addProduct(addProduct(fit, xz, v128.load(from + 3 * channel)), yz, v128.load(from + 4 * channel));
            v128.store(tallies + at, f32x4.add(v128.load(tallies + at), fit));
          }
        }
      }
    }
    let highest = <f32>-Infinity;
    for (let line = 0; line < height * depth; line++) {
      for (let cell = line * stride; cell < line * stride + width; cell++) {
        if (load<f32>(tallies + bytes(cell)) <= highest) continue;
        highest = load<f32>(tallies + bytes(cell));
        store<f32>(best + bytes(2 * row), highest);
        store<f32>(best + bytes(2 * row), <f32>cell, 4);
      }
    }
  }
}
