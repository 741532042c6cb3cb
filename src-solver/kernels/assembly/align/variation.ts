// The total variation of a displacement on the control grid, rounded off near zero (Charbonnier's penalty).
import { F32s, F64s } from '../arrays';
import { addProduct, bytes, entry, total } from './lanes';

/**
 * With s = |∇u|² by forward differences, each node costs weight · 2δ(√(s + δ²) − δ): weight · s for a strain well
 * below δ, and linear beyond it. Writes the cost by row, as f64, and each node's derivative by s to `diffusivity`.
 * A row is a line of nodes. `perLength` holds the reciprocal of the spacing along each axis.
 */
export function variation(
  start: i32,
  end: i32,
  width: i32,
  height: i32,
  depth: i32,
  perLength: F32s,
  nodes: F32s,
  delta: f32,
  weight: f32,
  diffusivity: F32s,
  sums: F64s,
): void {
  const channel = bytes(width * height * depth),
    channels = depth > 1 ? 3 : 2;
  const knee = f32x4.splat(delta);
  for (let row = start; row < end; row++) {
    const stepY = row % height < height - 1 ? bytes(width) : 0,
      stepZ = row / height < depth - 1 ? bytes(width * height) : 0;
    let sum = f32x4.splat(0);
    for (let x = 0; x < width; x += 4) {
      const at = bytes(row * width + x);
      let square = f32x4.splat(0);
      for (let axis = 0, node = nodes + at; axis < channels; axis++, node += channel) {
        const here = v128.load(node);
        const dx = f32x4.mul(f32x4.sub(next(node, x + 4 === width), here), entry(perLength, 0)),
          dy = f32x4.mul(f32x4.sub(v128.load(node + stepY), here), entry(perLength, 1)),
          dz = f32x4.mul(f32x4.sub(v128.load(node + stepZ), here), entry(perLength, 2));
        square = addProduct(addProduct(addProduct(square, dx, dx), dy, dy), dz, dz);
      }
      const root = f32x4.sqrt(addProduct(square, knee, knee));
      sum = f32x4.add(sum, f32x4.div(square, f32x4.add(root, knee)));
      v128.store(diffusivity + at, f32x4.div(f32x4.splat(weight * delta), root));
    }
    store<f64>(sums + bytes(2 * row), 2 * total(sum) * weight * delta);
  }
}

/** The four values after those at `at`, with the row's last one repeated. */
// @inline
function next(at: usize, last: bool): v128 {
  if (!last) return v128.load(at + 4);
  const here = v128.load(at);
  return v128.shuffle<f32>(here, here, 1, 2, 3, 3);
}

// @inline
function previous(at: usize, first: bool): v128 {
  if (!first) return v128.load(at - 4);
  const here = v128.load(at);
  return v128.shuffle<f32>(here, here, 0, 0, 1, 2);
}

/** The pull of a node's two neighbours along one axis. */
// @inline
function flux(here: v128, before: v128, after: v128, earlier: v128, own: v128, perLength: v128): v128 {
  const sum = addProduct(f32x4.mul(earlier, f32x4.sub(here, before)), own, f32x4.sub(here, after));
  return f32x4.mul(sum, f32x4.mul(perLength, perLength));
}

/** Adds the derivative of the last `variation` to `gradient`. */
export function variationGradient(
  start: i32,
  end: i32,
  width: i32,
  height: i32,
  depth: i32,
  perLength: F32s,
  nodes: F32s,
  diffusivity: F32s,
  gradient: F32s,
): void {
  const channel = bytes(width * height * depth),
    channels = depth > 1 ? 3 : 2;
  for (let row = start; row < end; row++) {
    const backY = row % height > 0 ? bytes(width) : 0,
      stepY = row % height < height - 1 ? bytes(width) : 0,
      backZ = row >= height ? bytes(width * height) : 0,
      stepZ = row / height < depth - 1 ? bytes(width * height) : 0;
    for (let x = 0; x < width; x += 4) {
      let at = bytes(row * width + x);
      const own = v128.load(diffusivity + at),
        left = previous(diffusivity + at, x === 0),
        above = v128.load(diffusivity + at - backY),
        behind = v128.load(diffusivity + at - backZ);
      for (let axis = 0; axis < channels; axis++, at += channel) {
        const node = nodes + at,
          here = v128.load(node);
        const alongX = flux(here, previous(node, x === 0), next(node, x + 4 === width), left, own, entry(perLength, 0)),
          alongY = flux(here, v128.load(node - backY), v128.load(node + stepY), above, own, entry(perLength, 1)),
          alongZ = flux(here, v128.load(node - backZ), v128.load(node + stepZ), behind, own, entry(perLength, 2));
        const sum = f32x4.add(f32x4.add(alongX, alongY), alongZ);
        v128.store(gradient + at, addProduct(v128.load(gradient + at), sum, f32x4.splat(2)));
      }
    }
  }
}
