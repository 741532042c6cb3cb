// Tissue that takes up contrast outshines its surroundings, and a deformation would shrink it to make the frames alike.
// So it is found first, and hidden in both frames: it then moves and keeps its volume as the tissue around it does.
import { alignAnatomy } from '../../alignment/index.js';
import type { ImagePair, Monitor } from '../../contract/registration.js';
import { resizeImage } from '../../image/filter.js';
import { type Grid, size3 } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import type { Affine } from '../../image/matrix.js';
import { quantile, quantiles } from '../../image/quantiles.js';
import { statisticsOf } from '../../image/statistics.js';
import { sizeAtStep, stepFor } from '../../large/reduce.js';
import { robustSpread } from '../../numerics/robust.js';
import { resample } from '../../transform/resample.js';

/** The size of the copies that are compared, by dimension. */
const VOXELS: Record<number, number> = { 2: 16_000, 3: 130_000 };
/** In voxels of the copies. Motion and growth only bring values that the other frame has this near. */
const NEAR = 2;
/** A new value lies beyond those by this share of the frame's range, and by so many deviations of the noise. */
const NEW_VALUE = { share: 0.1, deviations: 5 };
/** In voxels of the copies: how far a region is followed from its new values, and the margin that it then gets. */
const SPREAD = 4;
const MARGIN = 1;
/** Where more of the image changes, too little would be left to align, and the measure has to bear the contrast. */
const MOST_HIDDEN = 0.15;

/** The greatest value within `radius` voxels along each axis. */
function localMaximum(values: Float32Array, grid: Grid, radius: number): Float32Array {
  let [input, stride] = [values, 1];
  for (const length of size3(grid)) {
    const output = input.slice();
    for (let line = 0; line < input.length; line += length * stride) {
      for (let gap = stride; gap <= radius * stride; gap += stride) {
        for (let at = line; at < line + length * stride - gap; at++) {
          if (input[at + gap] > output[at]) output[at] = input[at + gap];
          if (input[at] > output[at + gap]) output[at + gap] = input[at];
        }
      }
    }
    [input, stride] = [output, stride * length];
  }
  return input;
}

/** 1 where the two differ by more than any nearby value explains. `moved` is NaN where the frame does not reach. */
function changedRegion({ grid, data: fixed }: Image, given: Float32Array): Float32Array {
  const [[low, high], { mean }] = [quantiles(fixed, [0.005, 0.995]), statisticsOf(fixed)];
  const inTissue = (values: Float32Array): Float32Array =>
    values.filter((value, at) => fixed[at] > mean && Number.isFinite(value));
  const gain = quantile(inTissue(given.map((value, at) => (value - low) / (fixed[at] - low))), 0.5);
  const moved = given.map((value, at) => (Number.isNaN(value) ? fixed[at] : low + (value - low) / gain));
  const differences = moved.map((value, at) => value - fixed[at]);
  const least = Math.max(NEW_VALUE.share * (high - low), NEW_VALUE.deviations * robustSpread(inTissue(differences)));
  let region: Float32Array = new Float32Array(fixed.length);
  for (const sign of [1, -1]) {
    const [a, b] = [fixed, moved].map((values) => values.map((value) => sign * value));
    const [nearA, nearB] = [localMaximum(a, grid, NEAR), localMaximum(b, grid, NEAR)];
    for (let at = 0; at < a.length; at++) if (a[at] > nearB[at] + least || b[at] > nearA[at] + least) region[at] = 1;
  }
  if (!region.includes(1)) return region;
  for (let step = 0; step < SPREAD; step++) {
    region = localMaximum(region, grid, 1);
    for (let at = 0; at < region.length; at++) if (Math.abs(differences[at]) < least) region[at] = 0;
  }
  return localMaximum(region, grid, MARGIN);
}

function hidden(image: Image, region: Image): Image {
  const { data } = resizeImage(region, image.grid.size);
  return { ...image, data: image.data.map((value, at) => (data[at] > 0.5 ? NaN : value)) };
}

/** The pair with NaN where contrast has come or gone, or the pair itself if that is nowhere. */
export async function withoutEnhancement(pair: ImagePair, start: Affine, monitor: Monitor): Promise<ImagePair> {
  const { grid } = pair.reference;
  const size = sizeAtStep(grid, stepFor(grid, VOXELS[grid.size.length]));
  const [template, reference] = [resizeImage(pair.template, size), resizeImage(pair.reference, size)];
  const options = { method: 'anatomical', similarity: 'correlation', model: 'smooth', start } as const;
  const { transform } = await alignAnatomy({ template, reference }, options, monitor);
  const moved = resample(template, reference.grid, {
    field: transform.field(),
    interpolation: 'linear',
    background: NaN,
  });
  const region = { grid: reference.grid, data: changedRegion(reference, moved.data) };
  const share = statisticsOf(region.data).mean;
  if (share === 0 || share > MOST_HIDDEN) return pair;
  const inFrame = resample(region, template.grid, {
    field: transform.inverse(),
    interpolation: 'linear',
    background: 0,
  });
  return { template: hidden(pair.template, inFrame), reference: hidden(pair.reference, region) };
}
