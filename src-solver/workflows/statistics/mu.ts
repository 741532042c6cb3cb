// μ = log₁₀ det Dφ, the logarithm of the Jacobian.
import { blur } from '../../image/filter.js';
import type { Image } from '../../image/image.js';

/** A fold has no μ. It counts as the strongest compression that is plausible. */
const LEAST_JACOBIAN = 0.01;

const FWHM_PER_SIGMA = Math.sqrt(8 * Math.LN2);

export function muOf({ grid, data }: Image): Image {
  const mu = new Float32Array(data.length);
  for (let at = 0; at < mu.length; at++) mu[at] = Math.log10(Math.max(data[at], LEAST_JACOBIAN));
  return { grid, data: mu };
}

/** By a Gaussian of this full width at half maximum. */
export function smoothed(mu: Image, widthMm: number): Image {
  const sigmas = mu.grid.spacing.map((step) => widthMm / FWHM_PER_SIGMA / step);
  return widthMm > 0 ? blur(mu, sigmas) : mu;
}

/** The change of volume that a change of μ stands for. */
export function percentOf(mu: number): number {
  // Unlike a power, this has the same last digit in Node and in Electron.
  return 100 * Math.expm1(Math.LN10 * mu);
}
