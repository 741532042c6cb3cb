import { interpolateMagma, interpolateViridis } from 'd3-scale-chromatic';
import { lazy } from '../../../src-solver/support/lazy.js';
import { formatNumber } from '../numbers.js';
import type { ColourScale, Layer, PaletteName, Window } from '../view.js';

type Size = Pick<Layer, 'width' | 'height'>;
type Rgb = readonly number[];

/** Odd, so that the middle of a symmetric scale has a colour of its own. */
const LEVELS = 511;
/** Marks pixels without a value, which in a map are its folds. */
export const FOLD_COLOUR = '#ffd400';
/** Orange and blue, which the colour-blind can tell apart too. */
export const CHANGE_RGB = { gain: [255, 138, 31], loss: [47, 168, 255] };

function parseHex(colour: string): Rgb {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

const [FOLD_PIXEL] = new Uint32Array(Uint8Array.of(...parseHex(FOLD_COLOUR), 255).buffer);

function toHex(rgb: Iterable<number>): string {
  return `#${Array.from(rgb, (value) => value.toString(16).padStart(2, '0')).join('')}`;
}

function ramp(...colours: string[]): (at: number) => Rgb {
  const stops = colours.map(parseHex);
  return (at) => {
    const position = at * (stops.length - 1);
    const lower = Math.min(Math.floor(position), stops.length - 2);
    return stops[lower].map((value, channel) => value + (position - lower) * (stops[lower + 1][channel] - value));
  };
}

function table(colourAt: (at: number) => Rgb): () => Uint8ClampedArray {
  return lazy(() => {
    const rgba = new Uint8ClampedArray(4 * LEVELS).fill(255);
    for (let level = 0; level < LEVELS; level++) rgba.set(colourAt(level / (LEVELS - 1)), 4 * level);
    return rgba;
  });
}

const PALETTES: Record<PaletteName, () => Uint8ClampedArray> = {
  grey: table(ramp('#000000', '#ffffff')),
  inverted: table(ramp('#ffffff', '#000000')),
  hot: table(ramp('#000000', '#ff0000', '#ffff00', '#ffffff')),
  viridis: table((at) => parseHex(interpolateViridis(at))),
  magma: table((at) => parseHex(interpolateMagma(at))),
  mu: table(ramp('#2159b3', '#84b1e3', '#ffffff', '#f0937f', '#bd1f2d')),
  difference: table(ramp('#a8dcff', '#2a72c4', '#000000', '#c25a14', '#ffd9a0')),
};

export function blankLayer({ width, height }: Size, label: string): Layer {
  return { label, width, height, rgba: new Uint8ClampedArray(4 * width * height).fill(255) };
}

function lookUp(values: Float32Array, palette: Uint32Array, low: number, high: number, pixels: Uint32Array): void {
  const levelsPerUnit = (LEVELS - 1) / (high - low);
  for (let at = 0; at < values.length; at++) {
    const level = (values[at] - low) * levelsPerUnit + 0.5;
    if (level >= 0) pixels[at] = palette[level < LEVELS ? level | 0 : LEVELS - 1];
    else pixels[at] = level < 0 ? palette[0] : FOLD_PIXEL;
  }
}

export function paint(size: Size, label: string, values: Float32Array, name: PaletteName, window: Window): Layer {
  const { width, height } = size;
  const layer = { label, width, height, rgba: new Uint8ClampedArray(4 * width * height) };
  lookUp(values, new Uint32Array(PALETTES[name]().buffer), window.low, window.high, new Uint32Array(layer.rgba.buffer));
  return layer;
}

function ticksOf({ low, high }: Window): ColourScale['ticks'] {
  const digits = Math.min(8, 3 + Math.floor(Math.log10(Math.max(1, Math.abs(low) / (high - low)))));
  return [low, (low + high) / 2, high].map((value, at) => ({
    at: at / 2,
    label: formatNumber(Math.abs(value) < 1e-4 * (high - low) ? 0 : value, digits),
  }));
}

export function colourScale(title: string, name: PaletteName, window: Window): ColourScale {
  const palette = PALETTES[name]();
  const colours = Array.from({ length: 17 }, (_, stop) => {
    const level = Math.round((stop / 16) * (LEVELS - 1));
    return toHex(palette.subarray(4 * level, 4 * level + 3));
  });
  return { title, ...window, colours, ticks: ticksOf(window) };
}
