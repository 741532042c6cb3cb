// What the frames of a series are aligned to: one of them, their mean, or each the one before.
import type { Image } from '../../image/image.js';
import type { Affine } from '../../image/matrix.js';
import { InputError } from '../../support/errors.js';
import type { Target } from './aligned-series.js';
import { type MeanImage, averageFrames } from './mean.js';
import { median } from '../../numerics/median.js';
import type { Survey } from './survey.js';
import { matchOf, thumbnailOf } from './thumbnail.js';

export interface TargetImage {
  image: Image;
  /** The frames that it is made of. */
  frames: number[];
  /** The frame that lies where it does, and so is not aligned. */
  still?: number;
  /** The match of a frame that is well aligned to it. */
  usual: number;
  /** The maps that are already roughly known. */
  starts: Map<number, Affine>;
  /** Set where a frame that is in the mean must be matched without itself. */
  noisyMean?: MeanImage;
}

/** The frame that `to` names, if it names one. `usable` are those that are not left out. */
export function chosenFrame(
  to: Target,
  usable: readonly number[],
  { name, count, noun }: { name: string; count: number; noun: string },
): number | undefined {
  if (usable.length < 2) throw new InputError(`${name} needs two ${noun}s or more that are not left out.`);
  if (to === 'mean' || to === 'previous') return undefined;
  if (to === 'first') return usable[0];
  if (to === 'middle') return usable[usable.length >> 1];
  if (usable.includes(to)) return to;
  const cause = Number.isInteger(to) && to >= 0 && to < count ? 'it is left out' : `its ${noun}s are 0 to ${count - 1}`;
  throw new InputError(`Cannot align to ${noun} ${to} of ${name}: ${cause}.`);
}

/**
 * Noisy frames are matched to their mean even if one of them is chosen, which then only says where the mean lies. Clean
 * frames that deform would blur their mean, so the most typical one stands for it.
 */
export async function makeTarget(survey: Survey, chosen: number | undefined, deforms: boolean): Promise<TargetImage> {
  const { anchor, isNoisy, settings } = survey;
  if (!isNoisy && (chosen !== undefined || deforms)) {
    const starts = new Map(survey.samples.map(({ frame, global }) => [frame, global]));
    return { image: anchor.image, frames: [anchor.frame], still: anchor.frame, usual: settings.usual, starts };
  }
  const { mean, samples } = await averageFrames(survey, chosen);
  const image = mean.image();
  const small = thumbnailOf(image);
  const matches = samples.map((sample) =>
    isNoisy ? sample.match : matchOf(small, thumbnailOf(sample.image), { affine: sample.global }),
  );
  return {
    image,
    frames: mean.frames,
    still: chosen,
    usual: median(matches),
    starts: new Map(samples.map(({ frame, global }) => [frame, global])),
    noisyMean: isNoisy ? mean : undefined,
  };
}
