// Sums over the tiles of two images, for tracking. Rows are a multiple of four long, and so are a tile's.
import { addProduct, bytes, clamp, total, totals } from '../align/lanes';
import { F32s, I32s } from '../arrays';

/** The least of 1 and of some linear forms of the voxel's index, and at least 0. A form is its factors and its constant. */
export function insideWeights(
  start: i32,
  end: i32,
  width: i32,
  height: i32,
  forms: F32s,
  count: i32,
  weights: F32s,
): void {
  const zero = f32x4.splat(0);
  for (let row = start; row < end; row++) {
    const first = weights + bytes(row * width);
    const stop = first + bytes(width);
    for (let at = first; at < stop; at += 16) v128.store(at, f32x4.splat(1));
    for (let form = forms; form < forms + bytes(4 * count); form += 16) {
      const slope = load<f32>(form);
      const atStart =
        load<f32>(form, 4) * <f32>(row % height) + load<f32>(form, 8) * <f32>(row / height) + load<f32>(form, 12);
      if (atStart >= 1 && atStart + slope * <f32>width >= 1) continue;
      let x = f32x4(0, 1, 2, 3);
      for (let at = first; at < stop; at += 16, x = f32x4.add(x, f32x4.splat(4)))
        v128.store(at, clamp(addProduct(f32x4.splat(atStart), f32x4.splat(slope), x), zero, v128.load(at)));
    }
  }
}

/**
 * 24 floats for each tile, all weighted sums. With f and its gradient g from the channels of `fixed`, and m from `moved`:
 * 1, f, m, ff, mm, fm; g; fg; mg; and gg as xx, xy, yy, xz, yz, zz. A "row" is a row of tiles.
 */
export function tileSums(
  start: i32,
  end: i32,
  width: i32,
  height: i32,
  depth: i32,
  tileWidth: i32,
  tileHeight: i32,
  tileDepth: i32,
  weights: F32s,
  fixed: F32s,
  moved: F32s,
  sums: F32s,
): void {
  const channel = bytes(width * height * depth);
  const across = (width + tileWidth - 1) / tileWidth;
  const down = (height + tileHeight - 1) / tileHeight;
  const zero = f32x4.splat(0);
  for (let tile = start * across; tile < end * across; tile++) {
    const left = (tile % across) * tileWidth;
    const top = ((tile / across) % down) * tileHeight;
    const front = (tile / across / down) * tileDepth;
    let n = zero,
      sf = zero,
      sm = zero,
      ff = zero,
      mm = zero,
      fm = zero;
    let sx = zero,
      sy = zero,
      sz = zero,
      fx = zero,
      fy = zero,
      fz = zero,
      mx = zero,
      my = zero,
      mz = zero;
    let xx = zero,
      xy = zero,
      yy = zero,
      xz = zero,
      yz = zero,
      zz = zero;
    for (let z = front; z < min(depth, front + tileDepth); z++) {
      for (let y = top; y < min(height, top + tileHeight); y++) {
        const line = (z * height + y) * width;
        const stop = bytes(line + min(width, left + tileWidth));
        for (let at = bytes(line + left); at < stop; at += 16) {
          const w = v128.load(weights + at);
          const f = v128.load(fixed + at);
          const m = v128.load(moved + at);
          const wf = f32x4.mul(w, f);
          const wm = f32x4.mul(w, m);
          n = f32x4.add(n, w);
          sf = f32x4.add(sf, wf);
          sm = f32x4.add(sm, wm);
          ff = addProduct(ff, wf, f);
          mm = addProduct(mm, wm, m);
          fm = addProduct(fm, wf, m);
          const gx = v128.load(fixed + channel + at);
          const gy = v128.load(fixed + 2 * channel + at);
          const wx = f32x4.mul(w, gx);
          const wy = f32x4.mul(w, gy);
          sx = f32x4.add(sx, wx);
          sy = f32x4.add(sy, wy);
          fx = addProduct(fx, wf, gx);
          fy = addProduct(fy, wf, gy);
          mx = addProduct(mx, wm, gx);
          my = addProduct(my, wm, gy);
          xx = addProduct(xx, wx, gx);
          xy = addProduct(xy, wx, gy);
          yy = addProduct(yy, wy, gy);
          if (depth === 1) continue;
          const gz = v128.load(fixed + 3 * channel + at);
          const wz = f32x4.mul(w, gz);
          sz = f32x4.add(sz, wz);
          fz = addProduct(fz, wf, gz);
          mz = addProduct(mz, wm, gz);
          xz = addProduct(xz, wx, gz);
          yz = addProduct(yz, wy, gz);
          zz = addProduct(zz, wz, gz);
        }
      }
    }
    const out = sums + bytes(24 * tile);
    v128.store(out, totals(n, sf, sm, ff));
    v128.store(out, totals(mm, fm, sx, sy), 16);
    v128.store(out, totals(sz, fx, fy, fz), 32);
    v128.store(out, totals(mx, my, mz, xx), 48);
    v128.store(out, totals(xy, yy, xz, yz), 64);
    store<f32>(out, <f32>total(zz), 80);
  }
}

/** For each offset, in floats: the sum of a[i] · b[i + offset] over `length` values. Zeros must follow a's. */
export function shiftedProducts(start: i32, end: i32, a: F32s, b: F32s, length: i32, offsets: I32s, out: F32s): void {
  for (let row = start; row < end; row++) {
    const shifted = b + bytes(load<i32>(offsets + bytes(row)));
    let even = f32x4.splat(0);
    let odd = even;
    for (let at: usize = 0; at < bytes(length); at += 32) {
      even = addProduct(even, v128.load(a + at), v128.load(shifted + at));
      odd = addProduct(odd, v128.load(a + at, 16), v128.load(shifted + at, 16));
    }
    store<f32>(out + bytes(row), <f32>total(f32x4.add(even, odd)));
  }
}
