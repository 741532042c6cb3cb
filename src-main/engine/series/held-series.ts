// The series on show. Its frames are read as the views need them, and the last few are kept.
import type { FramesInfo } from '../../../src-shared/protocol/series.js';
import { automaticWindow, spanning } from '../../../src-shared/view/sampling/ranges.js';
import { voxelCount } from '../../../src-solver/image/grid.js';
import type { Image } from '../../../src-solver/image/image.js';
import { InputError } from '../../../src-solver/support/errors.js';
import type { ResampleOptions } from '../../../src-solver/transform/resample.js';
import type { OpenedSeries } from '../../io/open-series.js';
import { hashFiles } from '../../results/inputs.js';
import { type Maps, readMaps } from './maps-folder.js';

/** Frames and fields together, however many there are. A few minutes of functional MR fit. */
const KEPT_BYTES = 200e6;
const BYTES_PER_VALUE = 4;

export class HeldSeries {
  private readonly kept = new Map<string, { value: Promise<unknown>; bytes: number }>();
  private keptBytes = 0;
  private lastMaps?: { folder: string; maps: Promise<Maps> };
  private hash?: Promise<string>;
  private readonly isColour: boolean;

  constructor(readonly source: OpenedSeries) {
    this.isColour = source.layout.startsWith('rgb');
  }

  async describe(): Promise<FramesInfo> {
    const { name, count, gridOf } = this.source;
    const { channels: channelNames } = (await this.source.read(0)).info;
    const windows = [];
    for (const frame of [0, count >> 1, count - 1]) windows.push(...(await this.shown(frame)).map(automaticWindow));
    const { isColour } = this;
    return { name, count, grid: gridOf(count >> 1), channelNames, isColour, window: spanning(...windows) };
  }

  /** A frame's three colours, or else the channel that is matched. */
  shown(frame: number): Promise<readonly Image[]> {
    const values = voxelCount(this.source.gridOf(frame)) * (this.isColour ? 3 : 1);
    return this.keep(`frame ${frame}`, values, async () => {
      const { image, channels } = await this.source.read(frame);
      return this.isColour ? channels.slice(0, 3) : [image];
    });
  }

  /** A project only links to the user's files, so they may have changed since the maps were found. */
  maps(folder: string): Promise<Maps> {
    const read = async (): Promise<Maps> => {
      const [maps, hash] = [await readMaps(folder), await (this.hash ??= hashFiles(this.source.files))];
      checkSameFiles(maps, this.source.name, hash);
      return maps;
    };
    if (this.lastMaps?.folder !== folder) this.lastMaps = { folder, maps: read() };
    return this.lastMaps.maps;
  }

  async pullOf({ folder, series, fields }: Maps, frame: number): Promise<Pick<ResampleOptions, 'affine' | 'field'>> {
    const { global, field } = series.frames[frame];
    if (field === undefined) return { affine: global };
    const values = voxelCount(series.grid) * series.grid.size.length;
    return { field: await this.keep(`${folder} ${field}`, values, () => fields.get(field)) };
  }

  private keep<Value>(key: string, values: number, read: () => Promise<Value>): Promise<Value> {
    const entry = this.kept.get(key) ?? { value: read(), bytes: values * BYTES_PER_VALUE };
    if (!this.kept.delete(key)) this.keptBytes += entry.bytes;
    this.kept.set(key, entry);
    for (const [oldest, { bytes }] of this.kept) {
      if (this.keptBytes <= KEPT_BYTES || oldest === key) break;
      this.kept.delete(oldest);
      this.keptBytes -= bytes;
    }
    return entry.value as Promise<Value>;
  }
}

export function checkSameFiles({ inputs }: Maps, name: string, sha256: string): void {
  if (inputs.series.sha256 !== sha256)
    throw new InputError(`${name} has changed since it was aligned. Align it again.`);
}
