import { F32s } from '../arrays';
import { plusTimes } from '../lattice';

/** What flows in from a neighbour: a share of the amount by which either exceeds `ratio` times the other. */
// @inline
function inflow(own: v128, address: usize, ratio: v128): v128 {
  const other = v128.load(address);
  const zero = f32x4.splat(0);
  const gained = f32x4.pmax(zero, f32x4.sub(other, f32x4.mul(ratio, own)));
  return f32x4.sub(gained, f32x4.pmax(zero, f32x4.sub(own, f32x4.mul(ratio, other))));
}

// @inline
function storeFirst(address: usize, values: v128, count: i32): void {
  v128.store32_lane(address, values, 0);
  if (count > 1) v128.store32_lane(address + 4, values, 1);
  if (count > 2) v128.store32_lane(address + 8, values, 2);
}

/** One step that conserves mass. `from` has a voxel more on every side; `to` is plain. */
export function soften(
  start: i32,
  end: i32,
  from: F32s,
  to: F32s,
  nx: i32,
  ny: i32,
  nz: i32,
  ratio: f32,
  rate: f32,
): void {
  const rowBytes = (<usize>(nx + 2)) << 2;
  const planeBytes = nz > 1 ? rowBytes * <usize>(ny + 2) : 0;
  const limit = f32x4.splat(ratio);
  for (let row = start; row < end; row++) {
    const first = from + <usize>(row / ny + 1) * planeBytes + <usize>((row % ny) + 1) * rowBytes + 4;
    for (let x = 0; x < nx; x += 4) {
      const at = first + ((<usize>x) << 2);
      const own = v128.load(at);
      let sum = f32x4.add(inflow(own, at - 4, limit), inflow(own, at + 4, limit));
      sum = f32x4.add(sum, f32x4.add(inflow(own, at - rowBytes, limit), inflow(own, at + rowBytes, limit)));
      sum = f32x4.add(sum, f32x4.add(inflow(own, at - planeBytes, limit), inflow(own, at + planeBytes, limit)));
      const result = plusTimes(own, f32x4.splat(rate), sum);
      const target = to + ((<usize>(row * nx + x)) << 2);
      if (x + 4 <= nx) v128.store(target, result);
      else storeFirst(target, result, nx - x);
    }
  }
}
