import { F32s, F32sOrNone, F64s } from '../arrays';
import { total } from '../align/lanes';
import { addScaled } from './rows';

/** Four f64 for each row: Σ weight, Σ weight · |d|², the greatest |d|², and how many volumes are not positive. */
export function tally(
  start: i32,
  end: i32,
  width: i32,
  dx: F32sOrNone,
  dy: F32sOrNone,
  dz: F32sOrNone,
  volumes: F32s,
  weights: F32s,
  out: F64s,
): void {
  const zero = f32x4.splat(0);
  for (let row = start; row < end; row++) {
    let mass = zero,
      cost = zero,
      longest = zero,
      folded = zero;
    for (let x = 0, at = (<usize>(row * width)) << 2; x < width; x += 4, at += 16) {
      const inRow = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(width - x));
      let squared = f32x4.mul(v128.load(dx + at), v128.load(dx + at));
      squared = addScaled(squared, v128.load(dy + at), v128.load(dy + at));
      if (dz) squared = addScaled(squared, v128.load(dz + at), v128.load(dz + at));
      squared = v128.and(inRow, squared);
      const weight = v128.and(inRow, v128.load(weights + at));
      mass = f32x4.add(mass, weight);
      cost = addScaled(cost, weight, squared);
      longest = f32x4.pmax(longest, squared);
      folded = i32x4.sub(folded, v128.andnot(inRow, f32x4.gt(v128.load(volumes + at), zero)));
    }
    longest = f32x4.pmax(longest, v128.shuffle<f32>(longest, longest, 2, 3, 0, 1));
    const figures = out + ((<usize>row) << 5);
    store<f64>(figures, total(mass));
    store<f64>(figures, total(cost), 8);
    store<f64>(figures, max(f32x4.extract_lane(longest, 0), f32x4.extract_lane(longest, 1)), 16);
    store<f64>(figures, total(f32x4.convert_i32x4_s(folded)), 24);
  }
}
