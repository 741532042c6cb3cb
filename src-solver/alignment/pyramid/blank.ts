// The blank of an image is where it holds one exact value. That may be background, and then its outline is anatomy. Or
// something was wiped out there, as a face or a skull is, and then the image says nothing about the place.
import { type Grid, size3 } from '../../image/grid.js';
import type { Image } from '../../image/image.js';

export interface Blank {
  value: number;
  /** 1 in the blank. */
  voxels: Uint8Array;
  count: number;
}

const SAMPLES = 4099;
/** So many equal voxels in a row are flat. Even coarsely rounded noise does not stay equal that long. */
const RUN = 8;
/** The share of an image that a blank covers at least. */
const LEAST_BLANK = 0.01;
/** If more of the rest is flat too, the image is a drawing or a mask, whose outline is all that it has. */
const MOST_FLAT = 0.5;

/** The value of the blank, if the image has one and has texture elsewhere. */
function blankValue({ data }: Image): number | undefined {
  const count = Math.min(SAMPLES, data.length - RUN);
  const flats = new Map<number, number>();
  for (let sample = 0; sample < count; sample++) {
    const at = Math.floor((sample + ((sample * Math.SQRT2) % 1)) * ((data.length - RUN) / count));
    let run = 0;
    while (run < RUN && data[at + run] === data[at]) run++;
    if (run === RUN) flats.set(data[at], (flats.get(data[at]) ?? 0) + 1);
  }
  const [[value, blank] = [0, 0], ...others] = [...flats].sort((a, b) => b[1] - a[1]);
  const flat = others.reduce((sum, [, times]) => sum + times, 0);
  return blank > LEAST_BLANK * count && flat < MOST_FLAT * (count - blank) ? value : undefined;
}

export function findBlank(image: Image): Blank | undefined {
  const value = blankValue(image);
  if (value === undefined) return undefined;
  const { data } = image;
  const voxels = new Uint8Array(data.length);
  let count = 0;
  for (let at = 0; at < data.length; at++) {
    // Inside the subject a lone voxel may hold the same value, as a measurement.
    if (data[at] !== value || (data[at - 1] !== value && data[at + 1] !== value)) continue;
    voxels[at] = 1;
    count++;
  }
  return { value, voxels, count };
}

/** Of the voxel faces that lie on the outline of either blank, the share that lie on both. */
export function sharedOutline(first: Uint8Array, second: Uint8Array, grid: Grid): number {
  const [width, height] = size3(grid);
  let [either, both] = [1, 0];
  for (const step of [1, width, width * height]) {
    for (let at = step; at < first.length; at++) {
      const a = first[at] - first[at - step];
      const b = second[at] - second[at - step];
      if (a !== 0 || b !== 0) either++;
      if (a !== 0 && a === b) both++;
    }
  }
  return both / either;
}
