// Follows what is marked in one frame into all the others: points, labels and their volumes.
import { type WorldPoint, voxelVolume } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { composeAffine, invertAffine } from '../../image/matrix.js';
import { InputError } from '../../support/errors.js';
import { fieldChain, isLinear } from '../../transform/chain.js';
import { chainField } from '../../transform/evaluate-chain.js';
import { type ResampleOptions, resample } from '../../transform/resample.js';
import { pulling, toReference, toTemplate } from '../../transform/sample.js';
import { type AlignedSeries, type FieldStore, nounOf } from './aligned-series.js';
import { frameTransform } from './frame-map.js';

export function checkFrame(series: Pick<AlignedSeries, 'along'>, frame: number, count: number): void {
  if (Number.isInteger(frame) && frame >= 0 && frame < count) return;
  throw new InputError(`There is no ${nounOf(series)} ${frame}: the ${nounOf(series)}s are 0 to ${count - 1}.`);
}

/** For each frame, where the points of frame `from` lie in it. */
export async function trackPoints(
  series: AlignedSeries,
  fields: FieldStore,
  points: readonly WorldPoint[],
  from: number,
): Promise<WorldPoint[][]> {
  checkFrame(series, from, series.frames.length);
  const aligned = toReference(await frameTransform(series, from, fields), points);
  const tracks: WorldPoint[][] = [];
  for (const frame of series.frames.keys())
    tracks.push(frame === from ? [...points] : toTemplate(await frameTransform(series, frame, fields), aligned));
  return tracks;
}

/** An image that lies over frame `from`, as it lies over frame `to`, by one resampling. */
export async function carryToFrame(
  series: AlignedSeries,
  fields: FieldStore,
  channels: readonly Image[],
  { from, to, ...options }: { from: number; to: number } & Pick<ResampleOptions, 'interpolation' | 'background'>,
): Promise<Image[]> {
  const [source, target] = [await frameTransform(series, from, fields), await frameTransform(series, to, fields)];
  const [grid, back] = [target.templateGrid, invertAffine(target.global)];
  const pull =
    from === to
      ? {}
      : isLinear(source.chain) && isLinear(target.chain)
        ? { affine: composeAffine(source.global, back) }
        : { field: chainField([...fieldChain(target.inverse(), back), ...source.chain], grid) };
  return channels.map((channel) => resample(channel, grid, { ...pull, ...options }));
}

function sumsByLabel(labels: Float32Array, weights?: Float32Array): Map<number, number> {
  const sums = new Map<number, number>();
  for (let at = 0; at < labels.length; at++) {
    if (labels[at] !== 0) sums.set(labels[at], (sums.get(labels[at]) ?? 0) + (weights ? weights[at] : 1));
  }
  return sums;
}

/**
 * Each label's volume in every frame, in mm³ or mm². That in frame `from` is counted, and the others follow from the
 * Jacobians, which feel a change of far less than a voxel.
 */
export async function volumeCurves(
  series: AlignedSeries,
  fields: FieldStore,
  labels: Image,
  from: number,
): Promise<Map<number, number[]>> {
  checkFrame(series, from, series.frames.length);
  const pull = pulling(await frameTransform(series, from, fields));
  const aligned = resample(labels, series.grid, { ...pull, interpolation: 'nearest', background: 0 }).data;
  const sizes: Map<number, number>[] = [];
  for (const frame of series.frames.keys())
    sizes.push(sumsByLabel(aligned, (await frameTransform(series, frame, fields)).jacobian().data));
  const counts = [...sumsByLabel(labels.data)].sort(([a], [b]) => a - b);
  return new Map(
    counts.map(([label, count]) => {
      const unit = (count * voxelVolume(labels.grid)) / (sizes[from].get(label) ?? NaN);
      return [label, sizes.map((size) => unit * (size.get(label) ?? NaN))];
    }),
  );
}
