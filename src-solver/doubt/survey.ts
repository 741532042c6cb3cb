// The pair as a check sees it: small enough to be quick, on a common scale of values, and with its subject found.
import type { Survey } from '../contract/check.js';
import { resizeImage } from '../image/filter.js';
import { type Grid, voxelCount, voxelVolume } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { quantiles } from '../image/quantiles.js';
import { statisticsOf } from '../image/statistics.js';
import { subjectWithin } from '../mass/subject.js';
import type { ImagePair } from '../contract/registration.js';
import { resample } from '../transform/resample.js';

/** By the number of dimensions. */
const MOST_VOXELS: Record<number, number> = { 2: 70_000, 3: 300_000 };
/** Two points are the same spot within so many of the reference's voxels, or this share of the subject's size if that is more. */
const TOLERANCE = { voxels: 1.5, share: 0.015 };

/** In ranges of the image: how far outside its range a value is cut off. */
const OVERSHOOT = 2;

/** Fine axes are reduced first, so that the voxels become more nearly cubes. */
function reducedSize({ size, spacing }: Grid): number[] {
  const sizeAt = (step: number): number[] =>
    size.map((length, axis) => Math.min(length, Math.max(4, Math.round((length * spacing[axis]) / step))));
  let step = Math.min(...spacing);
  while (sizeAt(step).reduce((count, length) => count * length) > MOST_VOXELS[size.length]) step *= 1.02;
  return sizeAt(step);
}

function maskOn(grid: Grid, mask: Image): Image {
  const inside = { ...mask, data: mask.data.map((value) => (value ? 1 : 0)) };
  const { data } = resample(resizeImage(inside, reducedSize(mask.grid)), grid, {
    interpolation: 'linear',
    background: 0,
  });
  // A thin mask must not vanish.
  const least = statisticsOf(data).max / 2;
  return { grid, name: mask.name, data: data.map((value) => (value > least ? 1 : 0)) };
}

export function surveyPair({ template, reference, templateMask, referenceMask, landmarks }: ImagePair): Survey {
  const [moving, fixed] = [template, reference].map((image) => resizeImage(image, reducedSize(image.grid)));
  const { grid } = fixed;
  const pair = {
    template: moving,
    reference: fixed,
    templateMask: templateMask && maskOn(moving.grid, templateMask),
    referenceMask: referenceMask && maskOn(grid, referenceMask),
    landmarks,
  };
  const subject = subjectWithin(fixed, pair.referenceMask).data;
  const side = (volume: number): number => volume ** (1 / grid.size.length);
  const subjectVolume = (statisticsOf(subject).sum || voxelCount(grid)) * voxelVolume(grid);
  const toleranceMm = Math.max(
    TOLERANCE.voxels * side(voxelVolume(reference.grid)),
    TOLERANCE.share * side(subjectVolume),
  );
  return { pair, grid, subject, toleranceMm };
}

/** Nearly all values then lie from 0 to 1. Only far outliers are cut off, since a small bright lesion is texture too. */
export function normalised(image: Image): Image {
  let [low, high] = quantiles(image.data, [0.005, 0.995]);
  if (low === high) [low, high] = quantiles(image.data, [0, 1]);
  const gain = high > low ? 1 / (high - low) : 0;
  return {
    grid: image.grid,
    data: image.data.map((value) => Math.min(1 + OVERSHOOT, Math.max(-OVERSHOOT, (value - low) * gain)) || 0),
  };
}

export function shareOfSubject({ subject }: Survey, holds: (voxel: number) => boolean): number {
  let [all, counted] = [0, 0];
  for (let at = 0; at < subject.length; at++) {
    if (!subject[at]) continue;
    all++;
    if (holds(at)) counted++;
  }
  return all > 0 ? counted / all : 0;
}
