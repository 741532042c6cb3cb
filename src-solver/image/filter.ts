import { kernels } from '../kernels/generated/filter.js';
import { type Scope, withScope } from '../kernels/memory.js';
import { overRows, threadCount } from '../kernels/runtime.js';
import { resizeGrid, voxelCount } from './grid.js';
import type { Image } from './image.js';
import { type Vector, product } from './matrix.js';
import { layerVoxels, partOf, slabsOf } from './slabs.js';

/** A linear filter along one axis. The weights of each output are scaled to a sum of 1. */
interface AxisFilter {
  length: number;
  /** The input position on which an output is centred. */
  centre(output: number): number;
  radius: number;
  weight(distance: number): number;
  /** The input that stands in for a position, which may lie outside. */
  fold(position: number, length: number): number;
}

const LINES_AT_ONCE = 16;
const GAUSSIAN_RADIUS = 3.5;
const SPLINE_POLE = Math.sqrt(3) - 2;
/** The pole's powers fall below the precision of a float beyond this. */
const SPLINE_RADIUS = 12;
const SPLINE_MARGIN = 2;

/** Mirrors about the image's edges, which keeps the total. */
function mirrorAtEdges(position: number, length: number): number {
  const phase = (position < 0 ? -1 - position : position) % (2 * length);
  return Math.min(phase, 2 * length - 1 - phase);
}

/** Mirrors about the outer voxel centres, as ITK's splines do. */
function mirrorAtCentres(position: number, length: number): number {
  const period = Math.max(2 * length - 2, 1);
  const phase = Math.abs(position) % period;
  return Math.min(phase, period - phase);
}

function bandedMatrix(scope: Scope, filter: AxisFilter, length: number): [Int32Array, Float32Array, number] {
  const taps = Math.min(Math.floor(2 * filter.radius) + 1, length);
  const [firsts, weights] = [scope.i32(filter.length), scope.f32(filter.length * taps)];
  const band = new Float64Array(taps);
  for (let output = 0; output < filter.length; output++) {
    const centre = filter.centre(output);
    const [low, high] = [Math.ceil(centre - filter.radius), Math.floor(centre + filter.radius)];
    // Away from the edges, a filter that keeps the length has the same weights at every output.
    if (
      output > 0 &&
      low > 0 &&
      low + taps <= length &&
      Number.isInteger(centre) &&
      centre === filter.centre(output - 1) + 1
    ) {
      firsts[output] = low;
      for (let at = output * taps; at < (output + 1) * taps; at++) weights[at] = weights[at - taps];
      continue;
    }
    let first = length - taps;
    for (let at = low; at <= high; at++) first = Math.min(first, filter.fold(at, length));
    let total = 0;
    band.fill(0);
    for (let at = low; at <= high; at++) {
      const weight = filter.weight(Math.abs(at - centre));
      band[filter.fold(at, length) - first] += weight;
      total += weight;
    }
    firsts[output] = first;
    for (let tap = 0; tap < taps; tap++) weights[output * taps + tap] = band[tap] / total;
  }
  return [firsts, weights, taps];
}

function filterAxis(out: Float32Array, input: Float32Array, size: Vector, axis: number, filter: AxisFilter): void {
  withScope((scope) => {
    const [firsts, weights, taps] = bandedMatrix(scope, filter, size[axis]);
    const shared = { out, input, inLength: size[axis], outLength: filter.length, firsts, weights, taps };
    const [run, lines] = [product(size.slice(0, axis)), product(size.slice(axis + 1))];
    if (axis > 0) return kernels.acrossRows(overRows(lines * filter.length, (run * taps) / 8), { ...shared, run });
    const scratch = scope.f32(threadCount() * LINES_AT_ONCE * (size[0] + filter.length));
    kernels.alongRows(overRows(Math.ceil(lines / LINES_AT_ONCE), filter.length * (16 + 2 * taps)), {
      ...shared,
      lines,
      scratch,
    });
  });
}

/** The result lies in the scope. An axis with no filter is left as it is. */
function filterImage(scope: Scope, { grid, data }: Image, filters: (AxisFilter | undefined)[]): Float32Array {
  const size = [...grid.size];
  const passes = filters.flatMap((filter, axis) => (filter ? [{ filter, axis }] : []));
  // The pass along x is the dearest, so it runs on the smaller array.
  if (filters[0] && filters[0].length < size[0]) passes.reverse();
  let owner = scope.inner();
  let current = owner.f32Of(data);
  for (const { filter, axis } of passes) {
    const nextOwner = scope.inner();
    const next = nextOwner.f32(product(size.with(axis, filter.length)));
    filterAxis(next, current, size, axis, filter);
    owner.release();
    [owner, current, size[axis]] = [nextOwner, next, filter.length];
  }
  return current;
}

function gaussian(length: number, sigma: number): AxisFilter {
  return {
    length,
    centre: (output) => output,
    radius: Math.ceil(GAUSSIAN_RADIUS * sigma),
    weight: (distance) => Math.exp(-0.5 * (distance / sigma) ** 2),
    fold: mirrorAtEdges,
  };
}

/** A Gaussian blur that keeps the total. The standard deviations are in voxels, one for each axis; 0 leaves it alone. */
export function blur(image: Image, sigmasInVoxels: Vector): Image {
  const filters = image.grid.size.map((length, axis) =>
    sigmasInVoxels[axis] > 0 ? gaussian(length, sigmasInVoxels[axis]) : undefined,
  );
  if (!filters.some(Boolean)) return image;
  return { ...image, data: withScope((scope) => filterImage(scope, image, filters).slice()) };
}

function tent(from: number, to: number): AxisFilter {
  const radius = Math.max(from / to, 1);
  return {
    length: to,
    centre: (output) => ((output + 0.5) * from) / to - 0.5,
    radius,
    weight: (distance) => Math.max(radius - distance, 0),
    fold: mirrorAtEdges,
  };
}

function tents(from: Vector, to: Vector): (AxisFilter | undefined)[] {
  return from.map((length, axis) => (length === to[axis] ? undefined : tent(length, to[axis])));
}

/** The image on `resizeGrid(image.grid, size)`: averaged where it shrinks, linear where it grows, never overshooting. */
export function resizeImage(image: Image, size: Vector): Image {
  const filters = tents(image.grid.size, size);
  if (!filters.some(Boolean)) return image;
  const data = withScope((scope) => filterImage(scope, image, filters).slice());
  return { ...image, grid: resizeGrid(image.grid, size), data };
}

/** The same for an image too large to copy whole. `prepare` may change the copy of each slab. */
export function resizeBySlabs({ grid, data }: Image, size: Vector, prepare?: (slab: Image) => void): Image {
  return withScope((scope) => {
    const narrow = resizeGrid(grid, size.with(-1, grid.size.at(-1)!));
    const layers = scope.f32(voxelCount(narrow));
    for (const slab of slabsOf(grid)) {
      withScope((inner) => {
        const part = { grid: slab.grid, data: inner.f32From(partOf(data, slab)) };
        prepare?.(part);
        const filters = tents(grid.size, narrow.size);
        layers.set(filterImage(inner, part, filters), slab.layer * layerVoxels(narrow));
      });
    }
    const resized = filterImage(scope, { grid: narrow, data: layers }, tents(narrow.size, size));
    return { grid: resizeGrid(grid, size), data: resized.slice() };
  });
}

/** The cubic B-spline through the voxels, with two more coefficients on either side of x, y and, in a volume, z. */
export function splineCoefficients(scope: Scope, image: Image): Float32Array {
  const powers = Array.from({ length: SPLINE_RADIUS + 1 }, (_, distance) => SPLINE_POLE ** distance);
  const axes = image.grid.size.filter((length, axis) => axis < 2 || length > 1);
  const filters = axes.map((length): AxisFilter => ({
    length: length + 2 * SPLINE_MARGIN,
    centre: (output) => output - SPLINE_MARGIN,
    radius: SPLINE_RADIUS,
    weight: (distance) => powers[distance],
    fold: mirrorAtCentres,
  }));
  return filterImage(scope, image, filters);
}
