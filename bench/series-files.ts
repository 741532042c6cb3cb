// The inputs of the series suite, and its scores.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { openSeries } from '../src-main/io/open-series.js';
import { writeFrames } from '../src-main/io/write-frames.js';
import type { MultiChannelImage, WriteOptions } from '../src-main/io/write-image.js';
import { readSeries } from '../src-main/library/series.js';
import type { WorldPoint } from '../src-solver/image/grid.js';
import { type Image, imageFromFunction } from '../src-solver/image/image.js';
import { type Vector, scale, subtract, translationAffine } from '../src-solver/image/matrix.js';
import { resample } from '../src-solver/transform/resample.js';
import { PAIRS } from './real-pairs.js';

export const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value) / values.length;

export function numbersIn(name: string): number[][] {
  const lines = readFileSync(resolve(PAIRS, name), 'utf8').trim().split('\n');
  return lines.slice(1).map((line) => line.split(',').map(Number));
}

/** From a table with the columns frame and id: each frame's points. */
export function pointsByFrame(name: string): WorldPoint[][] {
  const frames: WorldPoint[][] = [];
  for (const [frame, , ...point] of numbersIn(name)) (frames[frame] ??= []).push(point);
  return frames;
}

/** For each frame but `from`: the mean distance between the points as they are followed, and as they are known. */
export async function trackingErrors(folder: string, truth: WorldPoint[][], from: number = 0): Promise<number[]> {
  const tracks = await (await readSeries(folder)).track(truth[from], from);
  const errorIn = (found: WorldPoint[], frame: number): number =>
    mean(found.map((point, row) => Math.hypot(...subtract(point, truth[frame][row]))));
  return tracks.map(errorIn).toSpliced(from, 1);
}

export async function framesOf(name: string): Promise<Image[]> {
  const source = await openSeries([join(PAIRS, name)], { along: 'time' });
  const frames: Image[] = [];
  for (let frame = 0; frame < source.count; frame++) frames.push((await source.read(frame)).image);
  source.close();
  return frames;
}

export async function writeSeries(
  path: string,
  count: number,
  frameAt: (frame: number) => Image,
  options?: WriteOptions,
): Promise<string> {
  async function* each(): AsyncGenerator<MultiChannelImage> {
    for (let frame = 0; frame < count; frame++) yield { channels: [frameAt(frame)], layout: 'grey' };
  }
  await writeFrames(path, { count, each }, options);
  return path;
}

export function shifted(image: Image, by: Vector, interpolation: 'nearest' | 'cubic'): Image {
  return resample(image, image.grid, { affine: translationAffine(scale(by, -1)), interpolation, background: 'edge' });
}

/** From 1 inside to 0 outside, over about a voxel. */
export function ball({ grid }: Image, centre: WorldPoint, radiusMm: number): Image {
  return imageFromFunction(
    grid,
    (point) => 1 / (1 + Math.exp((2 * (Math.hypot(...subtract(point, centre)) - radiusMm)) / grid.spacing[0])),
  );
}
