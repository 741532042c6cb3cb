// Gain and loss in two colours over the reference, and the rings that point out the listed changes.
import { InputError } from '../../../src-solver/support/errors.js';
import type { Image } from '../../../src-solver/image/image.js';
import type { Change } from '../../../src-solver/contract/method-reports.js';
import { CHANGE_RGB } from './colours.js';
import { intensityOf } from './image-views.js';
import { imageOf, registrationOf } from '../scene/motion.js';
import { automaticWindow, quantile, survey } from '../sampling/ranges.js';
import { averageRaster } from '../sampling/raster.js';
import { remembered } from '../remembered.js';
import { linearSampler } from '../sampling/sampling.js';
import { type Drawing, type Scene, intensityUnit } from '../scene/scene.js';
import { type PlanePoint, type Slice, slicesAway, worldToPlane } from '../slice.js';

export const CHANGE_COLOURS: Record<keyof typeof CHANGE_RGB, string> = {
  gain: `rgb(${CHANGE_RGB.gain})`,
  loss: `rgb(${CHANGE_RGB.loss})`,
};
/** As a share of the window. Images without noise would otherwise show their rounding errors. */
const LEAST_NOISE = 0.004;
/** A change is seldom round, and its peak seldom in its middle, so its ring has this many times its radius. */
const RING_RADII = 1.5;
/** The radius of the ring around the smallest change, in the slice's pixels. */
const SMALLEST_RING = 6;

/** For a run that measured no noise: the standard deviation that the map's median size stands for. */
const spreadOf = remembered((change: Image) => {
  const sampler = linearSampler(change);
  return (
    1.4826 *
    quantile(
      survey(change.grid, (x, y, z) => Math.abs(sampler(x, y, z))),
      0.5,
    )
  );
});

export function drawChange(scene: Scene): Drawing {
  const { study, raster } = scene;
  const [reference, registration] = [imageOf(study, 'reference'), registrationOf(study)];
  const change = registration.change?.();
  if (!change) throw new InputError('This result has no map of gain and loss.');
  const { low, high } = automaticWindow(reference);
  const noise = registration.report.changeNoise ?? Math.max(spreadOf(change), LEAST_NOISE * (high - low));
  const backdrop = intensityOf(scene, 'Gain and loss', linearSampler(reference), 'reference');
  const values = averageRaster(raster, linearSampler(change));
  const keys = [
    { colour: CHANGE_COLOURS.gain, label: 'Gain' },
    { colour: CHANGE_COLOURS.loss, label: 'Loss' },
  ];
  return {
    quantities: [{ ...backdrop, palette: 'grey' }],
    gainAndLoss: { values, noise, unit: intensityUnit(study, 'reference') },
    legend: { keys },
  };
}

export function kindOf({ amount }: Change): keyof typeof CHANGE_RGB {
  return amount > 0 ? 'gain' : 'loss';
}

/** In mm: that of a disc or a ball of the change's size, or of its spot's. */
export function radiusOf({ peak, size: own, spot }: Change): number {
  const size = Math.max(own, spot?.sizeBefore ?? 0, spot?.sizeAfter ?? 0);
  return peak.length === 2 ? Math.sqrt(size / Math.PI) : Math.cbrt((3 * size) / (4 * Math.PI));
}

/** Nothing on a slice that the change does not reach. */
export function ringAround(change: Change, slice: Slice): { centre: PlanePoint; radius: number } | undefined {
  const [radius, thickness] = [RING_RADII * radiusOf(change), Math.hypot(...slice.step)];
  if (slice.count > 1 && Math.abs(slicesAway(slice, change.peak)) > Math.max(0.5, radius / thickness)) return undefined;
  const pixelMm = Math.min(slice.widthMm / slice.columns, slice.heightMm / slice.rows);
  return { centre: worldToPlane(slice, change.peak), radius: Math.hypot(radius, SMALLEST_RING * pixelMm) };
}

/** In mm: the side of a square that shows a change with enough anatomy around it to know the place. */
export function fieldAround(change: Change, { widthMm, heightMm }: Pick<Slice, 'widthMm' | 'heightMm'>): number {
  return Math.max(8 * radiusOf(change), Math.max(widthMm, heightMm) / 3.5);
}
