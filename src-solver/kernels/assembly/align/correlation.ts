// Local correlation of the reference R and the warped template W under the weights m. See metric/correlation.ts.
import { F32s, F64s } from '../arrays';
import { addProduct, bytes, total } from './lanes';

/** The channels m·W, m·W² and m·W·R. */
export function windowProducts(
  start: i32,
  end: i32,
  width: i32,
  voxels: i32,
  weights: F32s,
  warped: F32s,
  reference: F32s,
  products: F32s,
): void {
  const channel = bytes(voxels);
  for (let at = bytes(start * width); at < bytes(end * width); at += 16) {
    const value = v128.load(warped + at),
      weighted = f32x4.mul(value, v128.load(weights + at));
    v128.store(products + at, weighted);
    v128.store(products + channel + at, f32x4.mul(weighted, value));
    v128.store(products + 2 * channel + at, f32x4.mul(weighted, v128.load(reference + at)));
  }
}

/**
 * `fixed` holds the window sums of m, m·R and m·R², and `sums` those of `windowProducts`, which are replaced by the
 * derivatives of Σ ω·score by them. `totals` gets Σ ω·score, Σ ω and Σ ω·score² for each row, as f64.
 */
export function windowCorrelation(
  start: i32,
  end: i32,
  width: i32,
  windows: i32,
  fixed: F32s,
  sums: F32s,
  floor: f32,
  signed: i32,
  totals: F64s,
): void {
  const channel = bytes(windows),
    zero = f32x4.splat(0),
    one = f32x4.splat(1);
  const epsilon = f32x4.splat(floor),
    epsilon2 = f32x4.splat(floor * floor);
  for (let row = start; row < end; row++) {
    let scores = zero,
      weights = zero,
      squares = zero;
    for (let at = bytes(row * width); at < bytes((row + 1) * width); at += 16) {
      const mass = v128.load(fixed + at);
      const share = v128.and(f32x4.div(one, mass), f32x4.gt(mass, f32x4.splat(0.01)));
      const meanR = f32x4.mul(v128.load(fixed + channel + at), share),
        meanW = f32x4.mul(v128.load(sums + at), share);
      const varR = f32x4.pmax(zero, centred(v128.load(fixed + 2 * channel + at), share, meanR, meanR));
      const varW = f32x4.pmax(zero, centred(v128.load(sums + channel + at), share, meanW, meanW));
      const covariance = centred(v128.load(sums + 2 * channel + at), share, meanW, meanR);
      const spreadR = signed ? f32x4.add(varR, epsilon) : addProduct(epsilon2, varR, varR);
      const spreadW = signed ? f32x4.add(varW, epsilon) : addProduct(epsilon2, varW, varW);
      const norm = f32x4.div(one, f32x4.sqrt(f32x4.mul(spreadR, spreadW)));
      const score = f32x4.mul(
        norm,
        signed ? f32x4.add(covariance, epsilon) : addProduct(epsilon2, covariance, covariance),
      );
      const structure = f32x4.div(varR, f32x4.add(varR, epsilon));
      const byCovariance = f32x4.mul(f32x4.mul(structure, norm), signed ? one : f32x4.add(covariance, covariance));
      const byVariance = f32x4.div(
        f32x4.mul(f32x4.mul(structure, score), signed ? f32x4.splat(-0.5) : f32x4.neg(varW)),
        spreadW,
      );
      v128.store(sums + at, f32x4.neg(addProduct(f32x4.mul(byCovariance, meanR), byVariance, f32x4.add(meanW, meanW))));
      v128.store(sums + channel + at, byVariance);
      v128.store(sums + 2 * channel + at, byCovariance);
      const weight = f32x4.mul(structure, mass);
      weights = f32x4.add(weights, weight);
      scores = addProduct(scores, weight, score);
      squares = addProduct(squares, weight, f32x4.mul(score, score));
    }
    store<f64>(totals + bytes(6 * row), total(scores));
    store<f64>(totals + bytes(6 * row), total(weights), 8);
    store<f64>(totals + bytes(6 * row), total(squares), 16);
  }
}

// @inline
function centred(sum: v128, share: v128, meanA: v128, meanB: v128): v128 {
  return f32x4.sub(f32x4.mul(sum, share), f32x4.mul(meanA, meanB));
}

/** slopes = factor · the derivative by W, given the derivatives by the three products. */
export function correlationSlope(
  start: i32,
  end: i32,
  width: i32,
  voxels: i32,
  weights: F32s,
  warped: F32s,
  reference: F32s,
  byProducts: F32s,
  factor: f32,
  slopes: F32s,
): void {
  const channel = bytes(voxels);
  for (let at = bytes(start * width); at < bytes(end * width); at += 16) {
    const value = v128.load(warped + at);
    let sum = addProduct(v128.load(byProducts + at), f32x4.add(value, value), v128.load(byProducts + channel + at));
    sum = addProduct(sum, v128.load(reference + at), v128.load(byProducts + 2 * channel + at));
    v128.store(slopes + at, f32x4.mul(f32x4.mul(sum, v128.load(weights + at)), f32x4.splat(factor)));
  }
}
