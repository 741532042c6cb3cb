// Keeps the control grid from collapsing. At every corner of every cell the three edges that meet there give a
// Jacobian J of x + u, and each J below `least` costs weight · (least − J)².
import { F32s, F64s } from '../arrays';
import { addProduct, bytes, dot3, entry, total } from './lanes';

// @inline
function cross(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(f32x4.mul(a, b), f32x4.mul(c, d));
}

// @inline
function difference(node: usize, step: usize, scale: v128): v128 {
  return f32x4.mul(f32x4.sub(v128.load(node + step), v128.load(node)), scale);
}

// @inline
function pull(node: usize, step: usize, amount: v128, cofactor: v128): void {
  const force = f32x4.mul(amount, cofactor);
  v128.store(node + step, f32x4.add(v128.load(node + step), force));
  v128.store(node, f32x4.sub(v128.load(node), force));
}

/**
 * Adds the penalty's derivative to `gradient` and writes its value by row, as f64. A row is a layer of cells along the
 * last axis; neighbouring layers share nodes, so one call takes the layers of one `parity`. `perLength` holds the
 * reciprocal of the spacing along each axis. `width` is at least 8.
 */
export function compressionPenalty(
  start: i32,
  end: i32,
  parity: i32,
  width: i32,
  height: i32,
  depth: i32,
  perLength: F32s,
  nodes: F32s,
  least: f32,
  weight: f32,
  gradient: F32s,
  sums: F64s,
): void {
  const volume = depth > 1,
    channel = bytes(width * height * depth),
    zero = f32x4.splat(0),
    one = f32x4.splat(1);
  const corners = volume ? 8 : 4;
  for (let row = start; row < end; row++) {
    const layer = 2 * row + parity;
    const firstLine = volume ? layer * height : layer,
      lines = volume ? height - 1 : 1;
    let sum = zero;
    for (let corner = 0; corner < corners; corner++) {
      const signX = 1 - 2 * (corner & 1),
        signY = 1 - (corner & 2),
        signZ = 1 - ((corner & 4) >> 1);
      const stepX = bytes(signX),
        stepY = bytes(signY * width),
        stepZ = bytes(signZ * width * height);
      const scaleX = f32x4.mul(entry(perLength, 0), f32x4.splat(<f32>signX));
      const scaleY = f32x4.mul(entry(perLength, 1), f32x4.splat(<f32>signY));
      const scaleZ = f32x4.mul(entry(perLength, 2), f32x4.splat(<f32>signZ));
      const offset = (corner & 1) + ((corner >> 1) & 1) * width + (corner >> 2) * width * height;
      for (let line = firstLine; line < firstLine + lines; line++) {
        for (let x = 0; x < width; x += 4) {
          // The last group steps back by one, to stay inside the row, and skips the cell that it has met before.
          const last = x + 4 === width;
          const at = bytes(line * width + x + offset - (last ? 1 : 0));
          const u = nodes + at,
            v = u + channel,
            w = v + channel;
          const ux = f32x4.add(one, difference(u, stepX, scaleX)),
            uy = difference(u, stepY, scaleY);
          const vx = difference(v, stepX, scaleX),
            vy = f32x4.add(one, difference(v, stepY, scaleY));
          let uz = zero,
            vz = zero,
            wx = zero,
            wy = zero,
            wz = one;
          if (volume) {
            uz = difference(u, stepZ, scaleZ);
            vz = difference(v, stepZ, scaleZ);
            wx = difference(w, stepX, scaleX);
            wy = difference(w, stepY, scaleY);
            wz = f32x4.add(one, difference(w, stepZ, scaleZ));
          }
          const byUx = cross(vy, wz, vz, wy),
            byUy = cross(vz, wx, vx, wz),
            byUz = cross(vx, wy, vy, wx);
          let lack = f32x4.pmax(zero, f32x4.sub(f32x4.splat(least), dot3(ux, byUx, uy, byUy, uz, byUz)));
          if (last) lack = f32x4.replace_lane(lack, 0, 0);
          if (!v128.any_true(lack)) continue;
          sum = addProduct(sum, lack, lack);
          const slope = f32x4.mul(lack, f32x4.splat(-2 * weight)),
            target = gradient + at;
          const alongX = f32x4.mul(slope, scaleX),
            alongY = f32x4.mul(slope, scaleY),
            alongZ = f32x4.mul(slope, scaleZ);
          pull(target, stepX, alongX, byUx);
          pull(target, stepY, alongY, byUy);
          pull(target + channel, stepX, alongX, cross(uz, wy, uy, wz));
          pull(target + channel, stepY, alongY, cross(ux, wz, uz, wx));
          if (!volume) continue;
          pull(target, stepZ, alongZ, byUz);
          pull(target + channel, stepZ, alongZ, cross(uy, wx, ux, wy));
          pull(target + 2 * channel, stepX, alongX, cross(uy, vz, uz, vy));
          pull(target + 2 * channel, stepY, alongY, cross(uz, vx, ux, vz));
          pull(target + 2 * channel, stepZ, alongZ, cross(ux, vy, uy, vx));
        }
      }
    }
    store<f64>(sums + bytes(2 * layer), total(sum) * weight);
  }
}
