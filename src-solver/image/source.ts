import type { Grid } from './grid.js';
import type { Image } from './image.js';

/** One moment of a series, or one section of a stack. */
export interface Frame {
  /** What is registered: the luminance, or the chosen channel. */
  readonly image: Image;
  /** All that is carried along. A grey frame's only channel is `image`. */
  readonly channels: readonly Image[];
}

/** Frames that are read one at a time. The source keeps none of them. */
export interface ImageSource {
  /** What messages call it. */
  readonly name: string;
  readonly count: number;
  /** Known without reading the frame. Sections may each have their own. */
  gridOf(frame: number): Grid;
  /** Frames count from 0. Any order works, but a compressed file starts over for each step back. */
  read(frame: number): Promise<Frame>;
}
