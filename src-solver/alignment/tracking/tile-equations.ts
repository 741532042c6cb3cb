// Lucas and Kanade's equations, tile by tile. In each tile the frame m is taken for the reference f, moved a little and
// with a gain and an offset of its own: m(x) ≈ gain · f(x + δ) + offset. So contrast may change, and even invert.
import type { Vector } from '../../image/matrix.js';

/** Where the kernel `tileSums` puts each sum. */
export const SUMS = { length: 24, count: 0, f: 1, m: 2, ff: 3, mm: 4, fm: 5, g: 6, fg: 9, mg: 12, gg: 15 };
const PAIRS = [0, 1, 3, 1, 2, 4, 3, 4, 5];

/** A tile with fewer voxels in both images has no say. */
const LEAST_VOXELS = 12;
/** As shares of an image's variance: below this a tile is flat, and rounding and interpolation leave this much. */
const FLAT = 1e-5;
const LEAST_RESIDUAL = 1e-5;
/** Smoothing makes the noise of about this many voxels one. */
const NOISE_VOXELS = 8;
/** The gains of tiles are taken to differ by this share at least. */
const LEAST_GAIN_SPREAD = 0.2;

/** matrix · p = right, where p holds for each axis the displacement along it: its factor of each coordinate, then its constant. */
export interface NormalEquations {
  matrix: Float64Array;
  right: Float64Array;
}

interface TileFits {
  /** Σ (f − mean)² of each tile, or 0 where it has no say. */
  spreads: Float64Array;
  gains: Float64Array;
  /** The variance that the gain leaves. */
  residuals: Float64Array;
}

function fitGains(sums: Float32Array): TileFits {
  const [spreads, gains, residuals] = [0, 1, 2].map(() => new Float64Array(sums.length / SUMS.length));
  for (let tile = 0, at = 0; tile < spreads.length; tile++, at += SUMS.length) {
    const count = sums[at];
    const f = sums[at + SUMS.f];
    const m = sums[at + SUMS.m];
    const spread = sums[at + SUMS.ff] - (f * f) / count;
    if (count < LEAST_VOXELS || spread < FLAT * count) continue;
    spreads[tile] = spread;
    gains[tile] = (sums[at + SUMS.fm] - (f * m) / count) / spread;
    residuals[tile] = Math.max(
      LEAST_RESIDUAL,
      (sums[at + SUMS.mm] - (m * m) / count - gains[tile] ** 2 * spread) / count,
    );
  }
  return { spreads, gains, residuals };
}

/** What the tiles have in common, each counting by its detail: their gain, its true variance, and their residual. */
function commonFit({ spreads, gains, residuals }: TileFits): { gain: number; variance: number; residual: number } {
  let [total, sum, squares, noise, logarithms] = [0, 0, 0, 0, 0];
  for (let tile = 0; tile < spreads.length; tile++) {
    if (spreads[tile] === 0) continue;
    total += spreads[tile];
    sum += spreads[tile] * gains[tile];
    squares += spreads[tile] * gains[tile] ** 2;
    noise += NOISE_VOXELS * residuals[tile];
    logarithms += spreads[tile] * Math.log(residuals[tile]);
  }
  const gain = sum / total;
  const variance = Math.max((squares - noise) / total - gain ** 2, (LEAST_GAIN_SPREAD * gain) ** 2);
  return { gain, variance, residual: Math.exp(logarithms / total) };
}

/**
 * A tile counts by its gain over its residual, so one that is torn, enhances or moves by itself has little say. In noise
 * its own gain is unsure, and is drawn towards the common one.
 * @param centres Of the tiles: their coordinates, each followed by a 1.
 */
export function normalEquations(sums: Float32Array, centres: Float64Array, spacing: Vector): NormalEquations {
  const [axes, terms] = [spacing.length, spacing.length + 1];
  const order = axes * terms;
  const [matrix, right] = [new Float64Array(order * order), new Float64Array(order)];
  const fits = fitGains(sums);
  const common = commonFit(fits);
  const alongF = new Float64Array(axes);
  for (let tile = 0, at = 0; at < sums.length; tile++, at += SUMS.length) {
    const spread = fits.spreads[tile];
    if (spread === 0) continue;
    const count = sums[at];
    const own = common.variance / (common.variance + (NOISE_VOXELS * fits.residuals[tile]) / spread);
    const gain = common.gain + own * (fits.gains[tile] - common.gain);
    const weight = gain / (fits.residuals[tile] + common.residual);
    for (let a = 0; a < axes; a++)
      alongF[a] = sums[at + SUMS.fg + a] - (sums[at + SUMS.f] * sums[at + SUMS.g + a]) / count;
    for (let a = 0; a < axes; a++) {
      const mean = sums[at + SUMS.g + a] / count;
      const force =
        (weight * (sums[at + SUMS.mg + a] - sums[at + SUMS.m] * mean - fits.gains[tile] * alongF[a])) / spacing[a];
      for (let i = 0; i < terms; i++) right[a * terms + i] += force * centres[tile * terms + i];
      for (let b = 0; b < axes; b++) {
        // What the gain and the offset can mimic says nothing of the motion.
        const structure =
          sums[at + SUMS.gg + PAIRS[3 * a + b]] - mean * sums[at + SUMS.g + b] - (alongF[a] * alongF[b]) / spread;
        const stiffness = (weight * gain * structure) / (spacing[a] * spacing[b]);
        for (let i = 0; i < terms; i++) {
          const row = (a * terms + i) * order + b * terms;
          const factor = stiffness * centres[tile * terms + i];
          for (let j = 0; j < terms; j++) matrix[row + j] += factor * centres[tile * terms + j];
        }
      }
    }
  }
  return { matrix, right };
}
