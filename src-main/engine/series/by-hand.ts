// One frame as a pair, and the map that the user brings back from there.
import type { Image } from '../../../src-solver/image/image.js';
import type { ImageSource } from '../../../src-solver/image/source.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { asAffine } from '../../../src-solver/transform/chain.js';
import { wholeField } from '../../../src-solver/transform/sample.js';
import type { RegisteredStudy } from '../../../src-shared/view/study.js';
import {
  type AlignedSeries,
  type FieldStore,
  hasOwnMap,
  nounOf,
  withMapByHand,
} from '../../../src-solver/workflows/series/aligned-series.js';
import { frameTransform, storeMap } from '../../../src-solver/workflows/series/frame-map.js';
import { resampleFrame } from '../../../src-solver/workflows/series/resample-frame.js';
import { matchOf, thumbnailOf } from '../../../src-solver/workflows/series/thumbnail.js';
import { fieldsInFolder } from '../../series/series-folder.js';

/** The frames that the reference was made of or, where each follows its neighbour, the nearest sound one. */
function modelsFor(series: AlignedSeries, frame: number): number[] {
  const { along, to, frames, referenceFrames } = series;
  const isSound = (other: number): boolean => other !== frame && hasOwnMap(frames[other]);
  const made = along === 'time' && to !== 'previous' ? referenceFrames.filter(isSound) : [];
  if (made.length > 0) return made;
  // Of two neighbours, the one towards the frame that stays.
  const from = frame + Math.sign(referenceFrames[0] - frame) / 4;
  const cost = (other: number): number => Math.abs(other - from) + (frames[other].flag ? frames.length : 0);
  const nearest = [...frames.keys()].filter(isSound).sort((a, b) => cost(a) - cost(b));
  if (nearest.length === 0) throw new InputError(`No other ${nounOf(series)} is aligned, to compare this one with.`);
  return nearest.slice(0, 1);
}

/** The reference lies on the aligned grid, so the pair's map is the frame's. */
export async function framePair(
  source: ImageSource,
  { series, fields }: { series: AlignedSeries; fields: FieldStore },
  frame: number,
): Promise<{ template: Image; reference: Image }> {
  const [noun, models] = [nounOf(series), modelsFor(series, frame)];
  let mean: Float32Array | undefined;
  for (const model of models) {
    const [{ data }] = resampleFrame([(await source.read(model)).image], await frameTransform(series, model, fields));
    mean ??= new Float32Array(data.length);
    for (let at = 0; at < data.length; at++) mean[at] += data[at] / models.length;
  }
  const name = models.length > 1 ? `mean of ${models.length} aligned ${noun}s` : `${noun} ${models[0]}, aligned`;
  const template = { ...(await source.read(frame)).image, name: `${noun} ${frame}` };
  return { template, reference: { grid: series.grid, data: mean!, name } };
}

/** A field goes into `folder` under a name of its own, since other frames may have borrowed the one that it replaces. */
export async function withRunAsMap(
  series: AlignedSeries,
  frame: number,
  { template, reference, registration: { transform, report } }: RegisteredStudy,
  folder: string,
): Promise<AlignedSeries> {
  const affine = asAffine(transform.chain, series.grid.size.length);
  const pull = affine ? { affine } : { field: wholeField(transform) };
  const small = thumbnailOf(reference);
  const match = matchOf(small, thumbnailOf(template, small.grid), pull);
  const stored = fieldsInFolder(folder);
  const fields: FieldStore = { ...stored, put: (name, field) => stored.put(`${name}-by-hand-${Date.now()}`, field) };
  const solved = { global: affine ?? transform.global, field: pull.field, match, converged: report.converged };
  return withMapByHand(series, frame, await storeMap(solved, frame, fields));
}

/** Maps by hand hold for as long as the aligned frames lie in the same place. The others are listed. */
export function withEarlierByHand(
  series: AlignedSeries,
  earlier: AlignedSeries,
): { series: AlignedSeries; dropped: number[] } {
  const placeOf = ({ to, referenceFrames, grid }: AlignedSeries): string => JSON.stringify([to, referenceFrames, grid]);
  const byHand = [...earlier.frames.keys()].filter((frame) => earlier.frames[frame].byHand);
  if (placeOf(series) !== placeOf(earlier)) return { series, dropped: byHand };
  const keep = (all: AlignedSeries, frame: number): AlignedSeries => {
    const { flow: _, ...map } = earlier.frames[frame];
    const { flag } = all.frames[frame];
    return withMapByHand(all, frame, { ...map, ...(flag === 'left-out' && { flag }) });
  };
  return { series: byHand.reduce(keep, series), dropped: [] };
}
