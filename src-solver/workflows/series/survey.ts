// A look at some frames from all over the series, before any is aligned: which is typical, and how well they match.
import type { RegistrationOptions } from '../../contract/options.js';
import type { Monitor } from '../../contract/registration.js';
import { voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { type Affine, translationAffine } from '../../image/matrix.js';
import type { ImageSource } from '../../image/source.js';
import { statisticsOf } from '../../image/statistics.js';
import { InputError } from '../../support/errors.js';
import { median } from '../../numerics/median.js';
import { isRuined } from './outliers.js';
import { type FitSettings, isBlank, withReference } from './reference.js';
import { matchOf, thumbnailOf } from './thumbnail.js';

/** How many frames are surveyed, and so averaged. */
const SAMPLED = { clean: 8, noisy: 32, mostVoxels: 16e6, least: 4 };
/** Neighbouring voxels correlate by less than this in a frame that is mostly noise, and by 0.85 or more in a clean one. */
const NOISY = 0.7;

export interface Sample {
  frame: number;
  image: Image;
  /** From the anchor to this frame. */
  global: Affine;
  match: number;
}

export interface Survey {
  /** The frame that the user chose, or else the one that is most like the others. */
  anchor: Sample;
  /** Those that are sound, with the anchor. */
  samples: Sample[];
  /** One frame is then too poor a reference. */
  isNoisy: boolean;
  /** `usual` is the match with the anchor. */
  settings: FitSettings & { usual: number };
}

type Read = Pick<Sample, 'frame' | 'image'>;

export function noMotion({ grid }: Pick<Image, 'grid'>): Affine {
  return translationAffine(grid.size.map(() => 0));
}

function neighbourCorrelation({ data }: Image): number {
  const { mean, squares } = statisticsOf(data);
  let steps = 0;
  for (let at = 1; at < data.length; at++) steps += (data[at] - data[at - 1]) ** 2;
  return 1 - steps / (2 * (squares - data.length * mean ** 2));
}

async function readSample(
  source: ImageSource,
  usable: readonly number[],
  most: number,
  { chosen, monitor }: { chosen?: number; monitor: Monitor },
): Promise<Read[]> {
  const room = Math.max(SAMPLED.least, Math.floor(SAMPLED.mostVoxels / voxelCount(source.gridOf(0))));
  const count = Math.min(usable.length, most, room);
  const spread = Array.from({ length: count }, (_, at) => usable[Math.floor(((at + 0.5) * usable.length) / count)]);
  const read: Read[] = [];
  for (const frame of [...new Set([...spread, chosen ?? spread[0]])].sort((a, b) => a - b)) {
    const { image } = await source.read(frame);
    if (!isBlank(image)) read.push({ frame, image });
    await monitor.checkpoint?.();
  }
  return read;
}

function mostTypical(read: readonly Read[]): Read {
  const thumbnails = read.map(({ image }) => thumbnailOf(image));
  const still = { affine: noMotion(thumbnails[0]) };
  const likeness = thumbnails.map((one) => thumbnails.reduce((sum, other) => sum + matchOf(one, other, still), 0));
  return read[likeness.indexOf(Math.max(...likeness))];
}

export async function surveyFrames(
  source: ImageSource,
  usable: readonly number[],
  chosen: number | undefined,
  options: RegistrationOptions,
  monitor: Monitor,
): Promise<Survey> {
  const few = await readSample(source, usable, SAMPLED.clean, { chosen, monitor });
  const isNoisy = few.length === 0 || median(few.map(({ image }) => neighbourCorrelation(image))) < NOISY;
  const read = isNoisy ? await readSample(source, usable, SAMPLED.noisy, { chosen, monitor }) : few;
  if (read.length === 0) throw new InputError(`There is nothing to align in ${source.name}: its frames are blank.`);
  const first =
    chosen === undefined ? mostTypical(few.length > 0 ? few : read) : read.find(({ frame }) => frame === chosen);
  if (!first)
    throw new InputError(`Frame ${chosen} of ${source.name} is blank. Align to another frame, or to the mean.`);
  const anchor = { ...first, global: noMotion(first.image), match: 1 };
  const settings: FitSettings = {
    model: options.method === 'affine' ? 'affine' : 'rigid',
    similarity: options.similarity,
    monitor,
  };
  const others = await withReference(anchor.image, async (reference) => {
    const fitted: Sample[] = [];
    for (const sample of read.filter(({ frame }) => frame !== anchor.frame))
      fitted.push({ ...sample, ...(await reference.fit(sample.image, anchor.global, settings)) });
    return fitted;
  });
  const usual = median(others.map(({ match }) => match)) || 0;
  const sound = others.filter(({ match }) => isNoisy || !isRuined(match, usual));
  const samples = [anchor, ...sound].sort((a, b) => a.frame - b.frame);
  return { anchor, samples, isNoisy, settings: { ...settings, usual } };
}
