// Where in its field of view an image shows something, so that a pane can be fitted to that.
import { backgroundValue } from '../../../src-solver/image/background.js';
import { size3 } from '../../../src-solver/image/grid.js';
import type { Image } from '../../../src-solver/image/image.js';
import { automaticWindow, isHounsfield, quantile } from './ranges.js';
import { remembered } from '../remembered.js';
import { rasterOf, sampleRaster } from './raster.js';
import { linearSampler } from './sampling.js';
import type { Extent, PlanePoint, Slice } from '../slice.js';

/** About how many voxels are looked at. */
const SURVEY_SIZE = 100_000;
/** The subject differs from the background by this share of the window, which is above the noise of a scan. */
const LEAST_CONTRAST = 0.1;
/** In CT the subject is what is denser than this, in HU. Lungs are not, but they lie within the body. */
const LEAST_HU = -500;
/** The share of the subject that may lie beyond each side, so that a speck does not widen the box. */
const STRAY_SHARE = 0.002;
/** Added on each side, as a share of the subject's length. */
const MARGIN = 0.08;
/** The box spans at least this share of each axis, so that a small subject keeps its surroundings. */
const LEAST_SHARE = 0.3;
/** The most pixels along a side on which a slice's subject is outlined. */
const OUTLINE_PIXELS = 96;

/** Tells the values of the subject from those of the empty field. */
export const subjectTest: (image: Image) => (value: number) => boolean = remembered((image: Image) => {
  if (isHounsfield(image)) return (value: number) => value > LEAST_HU;
  const [{ low, high }, background] = [automaticWindow(image), backgroundValue(image)];
  return (value: number) => Math.abs(value - background) > LEAST_CONTRAST * (high - low);
});

/** Along each axis, the indices of the surveyed voxels that belong to the subject, and the step between them. */
function surveySubject(image: Image): { indices: number[][]; steps: number[] } {
  const [size, isSubject] = [size3(image.grid), subjectTest(image)];
  const steps = size.map((length) => Math.ceil(length / SURVEY_SIZE ** (1 / image.grid.size.length)));
  const indices: number[][] = [[], [], []];
  for (let k = 0; k < size[2]; k += steps[2])
    for (let j = 0; j < size[1]; j += steps[1])
      for (let i = 0; i < size[0]; i += steps[0]) {
        if (!isSubject(image.data[(k * size[1] + j) * size[0] + i])) continue;
        indices[0].push(i);
        indices[1].push(j);
        indices[2].push(k);
      }
  return { indices, steps };
}

/** The box that holds the subject, with a margin. It is the whole grid if nothing stands out. */
export function subjectExtent(image: Image): Extent {
  const { indices, steps } = surveySubject(image);
  return image.grid.size.map((length, axis) => {
    const sorted = Int32Array.from(indices[axis]).sort();
    if (sorted.length === 0) return [-0.5, length - 0.5];
    const [first, last] = [quantile(sorted, STRAY_SHARE), quantile(sorted, 1 - STRAY_SHARE)];
    const reach = Math.max((last - first) * (0.5 + MARGIN) + steps[axis], (LEAST_SHARE * length) / 2);
    const middle = (first + last) / 2;
    return [Math.max(-0.5, middle - reach), Math.min(length - 0.5, middle + reach)];
  });
}

/** Whether a point of a slice lies on the subject or between two parts of it, as a lung does. */
export function withinSubject(image: Image, slice: Slice): (point: PlanePoint) => boolean {
  const raster = rasterOf(slice, OUTLINE_PIXELS);
  const { width, height } = raster;
  const isSubject = subjectTest(image);
  const [rows, columns] = [height, width].map((length) => Array.from({ length }, () => [Infinity, -Infinity]));
  const values = sampleRaster(raster, linearSampler(image));
  for (let row = 0; row < height; row++)
    for (let column = 0; column < width; column++) {
      if (!isSubject(values[row * width + column])) continue;
      rows[row][0] = Math.min(rows[row][0], column);
      rows[row][1] = column;
      columns[column][0] = Math.min(columns[column][0], row);
      columns[column][1] = row;
    }
  const between = (value: number, [first, last]: number[]): boolean => value >= first && value <= last;
  return ([x, y]) => {
    const [column, row] = [Math.floor((x * width) / slice.widthMm), Math.floor((y * height) / slice.heightMm)];
    return between(column, rows[row]) || between(row, columns[column]);
  };
}
