// A time series or a stack of sections. Its frames stay in their files, and its maps in a folder of the engine's.
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { Progress } from '../../src-solver/contract/registration.js';
import type { Grid } from '../../src-solver/image/grid.js';
import type { AlignedSeries, Target as AlignTo } from '../../src-solver/workflows/series/aligned-series.js';
import type { SeriesSampleName } from '../samples/series.js';
import type { Plane, Slice } from '../view/slice.js';
import type { Window } from '../view/view.js';
import type { Call } from './call.js';
import type { Source, Target } from './files.js';
import type { ImageInfo, SeriesInfo } from './images.js';
import type { RunId } from './runs.js';

export type Along = AlignedSeries['along'];

export interface FrameFiles {
  /** One file or folder with frames, or one for each frame, in order. */
  sources: Source[];
  /** Set where the sources are loose DICOM slices, which together count as one file. */
  areSlices?: boolean;
  /** The `id` of one of a DICOM folder's series. */
  dicomSeries?: string;
}

export interface SeriesInput extends FrameFiles {
  along: Along;
  /** The one that is matched. By default the luminance, or the first. */
  channel?: number;
}

export interface FramesInfo {
  name: string;
  count: number;
  /** Of the middle frame. */
  grid: Grid;
  channelNames: string[];
  isColour: boolean;
  window: Window;
}

/** `maps` names a folder that never changes: each alignment and each correction makes a new one. */
export interface Aligned {
  input: SeriesInput;
  maps: Source;
}

export interface SeriesResult {
  series: AlignedSeries;
  headline: string;
  /** The one that was matched. */
  channel?: number | string;
  seconds: number;
}

export interface SeriesView {
  input: SeriesInput;
  maps?: Source;
  plane: Plane;
  /** Of the slice in that plane. */
  index: number;
}

/** Values row by row: one array for grey, or three for colour. */
export interface BeforeAndAfter {
  width: number;
  height: number;
  before: Float32Array[];
  after?: Float32Array[];
}

export interface CutLine {
  runs: 'down' | 'across';
  /** From 0 to 1, from the slice's left or top. */
  at: number;
}

export interface AlignRequest {
  input: SeriesInput;
  options: RegistrationOptions;
  to?: AlignTo;
  leftOut: number[];
  /** Earlier maps. Those by hand are kept if the frames are aligned to the same reference again. */
  previous?: Source;
}

export interface SeriesCalls {
  /** What the files can be taken for, or the DICOM series to choose from first. */
  surveyFrames: Call<FrameFiles, { alongs: Along[]; count: number } | { choices: SeriesInfo[] }>;
  describeFrames: Call<SeriesInput, FramesInfo>;
  openSampleSeries: Call<{ name: SeriesSampleName }, SeriesInput>;
  /** Frees the frames that the views have read. */
  closeFrames: Call<null>;
  /** The maps in a result folder of `input`. Null if it is no result of a series or a stack. */
  openSeriesResult: Call<
    { source: Source; input?: SeriesInput },
    (Aligned & Pick<AlignRequest, 'options' | 'to' | 'leftOut'>) | null
  >;
  alignFrames: Call<AlignRequest, { maps: Source; droppedByHand: number[] }, Progress>;
  seriesResult: Call<Aligned, SeriesResult>;
  sampleFrame: Call<SeriesView & { frame: number }, BeforeAndAfter & { slice: Slice }>;
  /** One line of the slice, frame beside frame. */
  sampleCut: Call<SeriesView & { line: CutLine }, BeforeAndAfter>;
  /** The frame as a template, and what it was aligned to as the reference. */
  openFramePair: Call<Aligned & { frame: number; leftOut: number[] }, { template: ImageInfo; reference: ImageInfo }>;
  /** `run` is one of the pair that `openFramePair` gave. Answers with the new maps. */
  takeFrameMap: Call<Aligned & { frame: number; run: RunId }, Source>;
  /** The result folder of `mongereg series` or `mongereg stack`. */
  exportSeries: Call<Aligned & { leftOut: number[]; target: Target }, { warnings: string[] }, Progress>;
}
