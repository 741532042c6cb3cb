// A view halfway drawn: one slice's values and lines, before any colour. The engine samples it, and the page paints it.
import type { ColourScale, PaletteName, RenderedView, ViewSettings, Window } from './view.js';

/** The settings that only painting reads, so that the page can change them with no call. */
export const PAINT_SETTINGS = [
  'colourMap',
  'templateWindow',
  'referenceWindow',
  'limit',
  'threshold',
  'tiles',
  'swipe',
  'opacity',
] as const;

export type PaintSetting = (typeof PAINT_SETTINGS)[number];
export type PaintSettings = Pick<ViewSettings, PaintSetting>;

/** One quantity at each pixel, row by row from the top left, and the scale that it is shown on. */
export interface Quantity extends Pick<ColourScale, 'title' | 'ends'> {
  label: string;
  values: Float32Array;
  /** The user's colour map if absent. */
  palette?: PaletteName;
  /** The automatic one. */
  window: Window;
  /** The setting that may replace it. A limit keeps zero where it is. */
  setBy?: 'templateWindow' | 'referenceWindow' | 'limit';
}

export interface Samples {
  quantities: Quantity[];
  /** Without it each quantity is a layer. `backdrop` is dim and grey, for lines to be seen on. */
  blend?: 'checkerboard' | 'overlay' | 'backdrop';
  /** Coloured over the first quantity where it stands out from its noise, a standard deviation. */
  gainAndLoss?: { values: Float32Array; noise: number; unit: string };
}

/** Its legend lacks the colour scale, and its windows are the automatic ones. */
export interface SampledView extends Samples, Omit<RenderedView, 'layers'> {
  width: number;
  height: number;
}

/** A view at either stage, for what needs no pixels. */
export type ViewOutline = Omit<RenderedView, 'layers'>;
