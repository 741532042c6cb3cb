// One value for each voxel, from the channels of an image.
import { statisticsOf } from '../../src-solver/image/statistics.js';
import { Unreadable } from './files/file-errors.js';
import type { Layout, StoredImage } from './stored/stored-image.js';

/** A name from `channelNames`, or a number that counts from 0. */
export type ChannelChoice = string | number;

/** ITK's weights for red, green and blue. */
const LUMINANCE = [0.2125, 0.7154, 0.0721];
/** A drawing no brighter than this share of white would vanish on black. */
const INK = 0.1;

const NAMES: Record<Exclude<Layout, 'channels'>, string[]> = {
  grey: ['grey'],
  'grey-alpha': ['grey', 'alpha'],
  rgb: ['red', 'green', 'blue'],
  rgba: ['red', 'green', 'blue', 'alpha'],
};

export function channelNames(layout: Layout, count: number): string[] {
  return layout === 'channels' ? Array.from({ length: count }, (_, index) => String(index)) : NAMES[layout];
}

function luminance([red, green, blue]: Float32Array[]): Float32Array {
  const [r, g, b] = LUMINANCE;
  const grey = new Float32Array(red.length);
  for (let i = 0; i < grey.length; i++) grey[i] = r * red[i] + g * green[i] + b * blue[i];
  return grey;
}

/** Transparent pixels are background, whatever colour is stored under them. */
function flatten(values: Float32Array, alpha: Float32Array, white: number): Float32Array {
  const { min, max } = statisticsOf(alpha);
  if (min === max) return values;
  const onBlack = values.map((value, i) => (value * alpha[i]) / max);
  const isInk = statisticsOf(onBlack).max <= INK * white && white === 255;
  return isInk ? onBlack.map((value, i) => value + white * (1 - alpha[i] / max)) : onBlack;
}

export function toGrey({ layout, type }: StoredImage, planes: Float32Array[], channel?: ChannelChoice): Float32Array {
  const names = channelNames(layout, planes.length);
  const choice = String(channel ?? 'luminance').toLowerCase();
  const index = /^\d+$/.test(choice) ? Number(choice) : names.indexOf(choice);
  if (choice !== 'luminance' && !planes[index]) {
    throw new Unreadable(`has no channel "${channel}". Its channels are: ${names.join(', ')}.`);
  }
  const grey = planes[index] ?? (layout.startsWith('rgb') ? luminance(planes) : planes[0]);
  const alpha = planes[names.indexOf('alpha')];
  return alpha && alpha !== grey ? flatten(grey, alpha, type === 'uint8' ? 255 : Infinity) : grey;
}
