import * as v from 'valibot';
import { create } from 'zustand';
import type { Source } from '../../src-shared/protocol/files.js';
import type { ImageId } from '../../src-shared/protocol/images.js';
import type { CutLine, SeriesInput } from '../../src-shared/protocol/series.js';
import type { Plane } from '../../src-shared/view/slice.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import { resolveOptions } from '../../src-solver/methods/schema.js';
import { NAMED_TARGETS, type Target } from '../../src-solver/workflows/series/aligned-series.js';
import { host } from '../host/host.js';
import { type Camera, FITTED } from './panes/camera.js';
import { edit, useHistory } from './document/history.js';
import { documentPart, firstValue } from './document/part.js';
import { file, registrationOptions } from './document/schemas.js';
import { attempt } from './notice-store.js';

/** What the document holds of a time series or a stack of sections. */
interface SeriesWork {
  input?: SeriesInput;
  options: RegistrationOptions;
  to?: Target;
  leftOut: number[];
  maps?: Source;
  /** The `to` that the maps were asked for with. */
  alignedTo?: Target;
  /** The frame that is open as a pair, and that pair's images. */
  opened?: { frame: number; template: ImageId; reference: ImageId };
}

export interface Series extends SeriesWork {
  running?: { title: string; stage: string; fraction: number; cancel(): void };
  /** How the last alignment ended, if it gave no maps. */
  setback?: 'Cancelled' | 'Failed';
}

export const useSeries = create<Series>(() => ({
  options: resolveOptions({ method: 'rigid', check: false }),
  leftOut: [],
}));

const index = v.pipe(v.number(), v.integer(), v.minValue(0));
const target = v.optional(v.union([v.picklist(NAMED_TARGETS), index]));

export const SERIES_PART = documentPart({
  name: 'series',
  label: 'Change the series’ settings',
  screen: 'series',
  store: useSeries,
  keys: ['input', 'options', 'to', 'leftOut', 'maps', 'alignedTo', 'opened'],
  schema: v.object({
    input: v.optional(
      v.object({
        sources: v.pipe(v.array(file), v.minLength(1)),
        areSlices: v.optional(v.boolean()),
        dicomSeries: v.optional(v.string()),
        along: v.picklist(['time', 'sections']),
        channel: v.optional(index),
      }),
    ),
    options: registrationOptions,
    to: target,
    leftOut: v.array(index),
    maps: v.optional(file),
    alignedTo: target,
    opened: v.optional(v.object({ frame: index, template: v.string(), reference: v.string() })),
  }),
  isWork: ({ maps, leftOut }) => maps !== undefined || leftOut.length > 0,
  essence: (series) => ({ ...series, opened: undefined }),
});

/** How the series is shown, which is no part of the document. */
interface Player {
  frame: number;
  isPlaying: boolean;
  framesPerSecond: number;
  /** By default the plane that was scanned, and its middle slice. */
  plane?: Plane;
  index?: number;
  line: CutLine;
  camera: Camera;
  /** Each step of 1 halves the window. */
  brightness: number;
  /** The name of the curves that are plotted. */
  plot?: string;
}

export const usePlayer = create<Player>(() => ({
  frame: 0,
  isPlaying: false,
  framesPerSecond: 10,
  line: { runs: 'down', at: 0.5 },
  camera: FITTED,
  brightness: 0,
}));

export function showFrame(frame: number): void {
  usePlayer.setState({ frame, isPlaying: false });
}

/** Maps hold only for the frames that they came from, so they go too. Undo brings them back. */
export function replaceSeries(label: string, input: SeriesInput | undefined): void {
  const { options } = useSeries.getState();
  const keepsOptions = input?.along !== 'sections' || options.method !== 'transport';
  edit(label, () =>
    SERIES_PART.store.setState({ ...firstValue(SERIES_PART), input, ...(keepsOptions && { options }) }),
  );
}

export function setLeftOut(frame: number, isLeftOut: boolean, noun: string): void {
  const others = useSeries.getState().leftOut.filter((other) => other !== frame);
  const leftOut = isLeftOut ? [...others, frame].sort((a, b) => a - b) : others;
  edit(isLeftOut ? `Leave out ${noun} ${frame}` : `Take ${noun} ${frame} back in`, () =>
    useSeries.setState({ leftOut }),
  );
}

/** For a file each: changes places with its neighbour. The maps were for the old order, so they go. */
export function moveFile(from: number, to: number): void {
  const { input, leftOut, to: target } = useSeries.getState();
  if (!input) return;
  const swapped = (frame: number): number => (frame === from ? to : frame === to ? from : frame);
  const sources = input.sources.map((_, frame) => input.sources[swapped(frame)]);
  edit(`Move ${input.sources[from].name}`, () => {
    replaceSeries('', { ...input, sources });
    useSeries.setState({ leftOut: leftOut.map(swapped), to: typeof target === 'number' ? swapped(target) : target });
  });
  showFrame(to);
}

useHistory.subscribe((now, before) => now.moves !== before.moves && useSeries.setState({ setback: undefined }));

useSeries.subscribe(({ input, running }, before) => {
  if (input === before.input) return;
  running?.cancel();
  if (!input) attempt(() => host.call('closeFrames', null));
  if (input?.sources !== before.input?.sources || input?.along !== before.input?.along)
    usePlayer.setState(usePlayer.getInitialState(), true);
});
