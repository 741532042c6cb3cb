// The mean of aligned frames.
import { gridCentre } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import {
  type Affine,
  add,
  applyAffine,
  composeAffine,
  invertAffine,
  scale,
  subtract,
  timesVector,
} from '../../image/matrix.js';
import { addMatrix, scaleMatrix } from '../../image/rotation.js';
import { resample } from '../../transform/resample.js';
import { nearestRotation } from './motion.js';
import { median } from '../../numerics/median.js';
import { isRuined } from './outliers.js';
import { withReference } from './reference.js';
import type { Sample, Survey } from './survey.js';
import type { Pull } from './thumbnail.js';

/** Noisy frames are aligned to their mean this many times, before it is the reference. Each makes it sharper. */
const NOISY_ROUNDS = 2;

/** Each voxel is the mean of the frames that show it. */
export class MeanImage {
  private readonly sum: Float32Array;
  private readonly counts: Uint8Array;
  private readonly members = new Map<number, Float32Array>();

  /** `fallback` gives the grid, and the values where no frame reaches. */
  constructor(private readonly fallback: Image) {
    this.sum = new Float32Array(fallback.data.length);
    this.counts = new Uint8Array(fallback.data.length);
  }

  get frames(): number[] {
    return [...this.members.keys()];
  }

  add(frame: number, image: Image, pull: Pull): void {
    const { sum, counts } = this;
    const { data } = resample(image, this.fallback.grid, { ...pull, interpolation: 'cubic', background: NaN });
    for (let at = 0; at < data.length; at++) {
      if (Number.isNaN(data[at])) continue;
      sum[at] += data[at];
      counts[at]++;
    }
    this.members.set(frame, data);
  }

  /** A noisy frame would find its own noise in the mean, and stay where it was put. So it is matched `without` itself. */
  image(without?: number): Image {
    const { sum, counts, fallback } = this;
    const own = without === undefined || this.members.size < 2 ? undefined : this.members.get(without);
    const data = new Float32Array(sum.length);
    for (let at = 0; at < data.length; at++) {
      const isIn = own !== undefined && !Number.isNaN(own[at]);
      const count = counts[at] - Number(isIn);
      data[at] = count > 0 ? (sum[at] - (isIn ? own[at] : 0)) / count : fallback.data[at];
    }
    return { ...fallback, data, name: 'the mean frame' };
  }
}

function meanPose(samples: readonly Sample[], model: 'rigid' | 'affine'): Affine {
  const centre = gridCentre(samples[0].image.grid);
  const sum = samples.map(({ global }) => global.matrix).reduce((total, matrix) => addMatrix(total, matrix));
  const matrix =
    model === 'rigid' ? nearestRotation(scaleMatrix(sum, 1 / samples.length)) : scaleMatrix(sum, 1 / samples.length);
  const reached = scale(samples.map(({ global }) => applyAffine(global, centre)).reduce(add), 1 / samples.length);
  return { matrix, offset: subtract(reached, timesVector(matrix, centre)) };
}

/** The same maps from a grid that lies where frame `at` does, or else at the frames' mean position. */
function centred(samples: readonly Sample[], model: 'rigid' | 'affine', at?: number): Sample[] {
  const back = invertAffine(samples.find(({ frame }) => frame === at)?.global ?? meanPose(samples, model));
  return samples.map((sample) => ({ ...sample, global: composeAffine(sample.global, back) }));
}

function meanOf(samples: readonly Sample[], anchor: Sample): MeanImage {
  const mean = new MeanImage(anchor.image);
  for (const { frame, image, global } of samples) mean.add(frame, image, { affine: global });
  return mean;
}

/** The surveyed frames' mean, and their maps from it. */
export async function averageFrames(survey: Survey, at?: number): Promise<{ mean: MeanImage; samples: Sample[] }> {
  const { anchor, isNoisy } = survey;
  const settings = { ...survey.settings, usual: undefined };
  let samples = centred(survey.samples, settings.model, at);
  for (let round = 0; isNoisy && round < NOISY_ROUNDS; round++) {
    const [mean, fitted] = [meanOf(samples, anchor), [] as Sample[]];
    for (const sample of samples) {
      const { frame, image, global } = sample;
      fitted.push({
        ...sample,
        ...(await withReference(mean.image(frame), (rest) => rest.fit(image, global, settings))),
      });
    }
    const usual = median(fitted.map(({ match }) => match));
    const sound = fitted.filter(({ frame, match }) => frame === at || match >= usual || !isRuined(match, usual));
    samples = centred(sound, settings.model, at);
  }
  return { mean: meanOf(samples, anchor), samples };
}
