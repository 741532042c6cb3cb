// Scans under a known field, and the echo-planar figures. It shares no code with the method.
import { type Grid, createGrid } from '../src-solver/image/grid.js';
import { type Image, imageFromFunction } from '../src-solver/image/image.js';
import { type Vector, product } from '../src-solver/image/matrix.js';
import { total } from '../src-solver/numerics/vectors.js';
import type { ImagePair } from '../src-solver/contract/registration.js';
import { resample } from '../src-solver/transform/resample.js';
import { normalSource } from './random.js';

/** As shares of the image: a peak over the sinuses, dips over the ears, and a broad rise at the back. */
const BUMPS = [
  { centre: [0.5, 0.72, 0.4], width: 0.09, height: 1 },
  { centre: [0.25, 0.45, 0.3], width: 0.07, height: -0.6 },
  { centre: [0.75, 0.45, 0.3], width: 0.07, height: -0.6 },
  { centre: [0.5, 0.3, 0.7], width: 0.2, height: 0.2 },
];

/** b in voxels, of which the largest is `peak`. */
export function knownShift(grid: Grid, peak: number): Image {
  const shares = createGrid(grid.size, { spacing: grid.size.map((length) => 1 / length) });
  const bumpsAt = (point: Vector): number =>
    total(
      BUMPS.map(({ centre, width, height }) => {
        const square = point.reduce((sum, value, axis) => sum + (value - centre[axis]) ** 2, 0);
        return height * Math.exp(-square / (2 * width ** 2));
      }),
    );
  const { data } = imageFromFunction(shares, bumpsAt);
  const largest = data.reduce((most, value) => Math.max(most, Math.abs(value)));
  return { grid, data: data.map((value) => (peak * value) / largest) };
}

/** Reads an image on a voxel's own line, so many voxels further along it. */
function lineReader({ grid, data }: Image, axis: number): (voxel: number, offset: number) => number {
  const [stride, length] = [product(grid.size.slice(0, axis)), grid.size[axis]];
  return (voxel, offset) => {
    const row = Math.floor(voxel / stride) % length;
    const position = Math.min(length - 1, Math.max(0, row + offset));
    const cell = Math.min(length - 2, Math.floor(position));
    const low = voxel + (cell - row) * stride;
    return data[low] + (position - cell) * (data[low + stride] - data[low]);
  };
}

/** Central differences per voxel, one-sided at the ends. */
function slopesOf(image: Image, axis: number): Float32Array {
  const [read, { size }] = [lineReader(image, axis), image.grid];
  const stride = product(size.slice(0, axis));
  const isInner = (voxel: number): boolean => (Math.floor(voxel / stride) % size[axis]) % (size[axis] - 1) > 0;
  return image.data.map((_, at) => (read(at, 1) - read(at, -1)) / (isInner(at) ? 2 : 1));
}

/** What a scanner shows of the head: the signal of x at x + sign · b, with its total kept. */
export function distorted(head: Image, shift: Image, axis: number, sign: number): Image {
  const { grid } = head;
  const read = lineReader(shift, axis);
  const back = shift.data.map((_, at) => {
    let offset = 0;
    for (let step = 0; step < 20; step++) offset = (offset - sign * read(at, offset)) / 2;
    return offset * grid.spacing[axis];
  });
  const slopes = slopesOf(shift, axis);
  const piled = { grid, data: head.data.map((value, at) => value / (1 + sign * slopes[at])) };
  const field = { grid, components: grid.direction.map((row) => back.map((length) => row[axis] * length)) };
  return resample(piled, grid, { field, interpolation: 'cubic', background: 'edge' });
}

/** A magnitude image's noise, with this standard deviation in each channel. */
export function withNoise(image: Image, deviation: number, seed: number): Image {
  const normal = normalSource(seed);
  return { ...image, data: image.data.map((value) => Math.hypot(value + deviation * normal(), deviation * normal())) };
}

export function oppositeScans(head: Image, shift: Image, axis: number, noise: number): ImagePair {
  const [template, reference] = [-1, 1].map((sign) => withNoise(distorted(head, shift, axis, sign), noise, 2 + sign));
  return { template, reference };
}

function rootMeanSquare(valueAt: (voxel: number) => number, counts: ArrayLike<number | boolean>): number {
  let [sum, count] = [0, 0];
  for (let at = 0; at < counts.length; at++) {
    if (!counts[at]) continue;
    sum += valueAt(at) ** 2;
    count++;
  }
  return Math.sqrt(sum / count);
}

/** In voxels, where `mask` is not zero. `found` is in mm, as a result gives it. */
export function shiftError(found: Image, known: Image, axis: number, mask: Float32Array): number {
  return rootMeanSquare((at) => found.data[at] / found.grid.spacing[axis] - known.data[at], mask);
}

/** As docs/distortion.md defines them. `shift` is in mm. */
export function echoPlanarFigures(
  { template, reference }: ImagePair,
  shift: Image,
  axis: number,
): { left: number; roughness: number } {
  const { spacing } = shift.grid;
  const gain = total(reference.data) / total(template.data);
  const slopes = spacing.map((step, along) => slopesOf(shift, along).map((slope) => slope / step));
  const [readTemplate, readReference] = [template, reference].map((image) => lineReader(image, axis));
  const after = shift.data.map((length, at) => {
    const [b, slope] = [length / spacing[axis], slopes[axis][at]];
    return (readReference(at, b) * (1 + slope) - gain * readTemplate(at, -b) * (1 - slope)) ** 2;
  });
  const before = reference.data.map((value, at) => (value - gain * template.data[at]) ** 2);
  const both = reference.data.map((value, at) => value + gain * template.data[at]);
  const least = both.toSorted()[Math.round(0.6 * (both.length - 1))];
  const head = both.map((value) => Number(value > least));
  const roughness = rootMeanSquare((at) => Math.hypot(...slopes.map((values) => values[at])), head);
  return { left: total(after) / total(before), roughness };
}
