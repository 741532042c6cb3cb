// The transport problem on a plain box of voxels, and its coarser copies.
import { type Vector, product } from '../../image/matrix.js';
import { narrow, widened } from '../../image/values.js';
import { kernels } from '../../kernels/generated/transport.js';
import { isInKernelMemory } from '../../kernels/heap.js';
import { type Scope, withScope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { finestAxes } from '../../numerics/multigrid.js';

const COARSEST_VOXELS = 600;
const SHORTEST_HALVED = 8;
/**
 * A potential is grown less this share of its second differences. An eighth undoes the spline's blur, and as much again
 * that of the coarser level's densities. The residual then starts about a quarter lower.
 */
const SHARPENING = 0.25;

/** Two positive densities, of equal mass unless there is a reach. Voxel i of the template's box lies at `stretch` times the reference's. */
export interface DensityPair {
  readonly size: Vector;
  readonly spacing: Vector;
  readonly stretch: Vector;
  /** Walls map to walls; otherwise the box is periodic. */
  readonly mirrored: boolean;
  /** In the units of the spacing: about how far mass travels before it is lost instead. */
  readonly reach?: number;
  readonly template: Float32Array;
  readonly reference: Float32Array;
}

/** The shift is free, unless the reach is too short to cross the box: then a shift is movement like any other. */
export function hasFreeShift({ size, spacing, mirrored, reach = Infinity }: DensityPair): boolean {
  return !mirrored && size.every((length, axis) => 2 * reach >= length * spacing[axis]);
}

export function insideIndex(index: number, length: number, mirrored: boolean): number {
  const period = mirrored ? 2 * length : length;
  const wrapped = ((index % period) + period) % period;
  return wrapped < length ? wrapped : period - 1 - wrapped;
}

/** Copies a plain array into one with a voxel more on every side. Both are in kernel memory. */
export function surround(
  values: Float32Array,
  { size, mirrored }: Pick<DensityPair, 'size' | 'mirrored'>,
  out: Float32Array,
): void {
  const [nx, ny, depth = 0] = size;
  kernels.surround(overRows(out.length / (nx + 2), nx / 4), {
    from: values,
    to: out,
    nx,
    ny,
    depth,
    mirrored: Number(mirrored),
  });
}

function quadraticSpline(distance: number): number {
  return (Math.max(0, 1.5 - distance) ** 2 - 3 * Math.max(0, 0.5 - distance) ** 2) / 2;
}

function growingWeight(distance: number): number {
  const beside = quadraticSpline(distance + 1) + quadraticSpline(Math.abs(distance - 1));
  return (1 + 2 * SHARPENING) * quadraticSpline(distance) - SHARPENING * beside;
}

/** Shrinking averages under a tent. Growing samples a quadratic B-spline of the sharpened values. */
function resizeAxis(scope: Scope, from: Float64Array, shape: Vector, newLength: number, walls: boolean): Float64Array {
  const [inner, length, outer] = shape;
  const ratio = length / newLength;
  const reach = ratio > 1 ? ratio : 2.5;
  const taps = Math.ceil(2 * reach);
  const [places, weights] = [scope.i32(newLength * taps), scope.f64(newLength * taps)];
  for (let place = 0; place < newLength; place++) {
    const centre = (place + 0.5) * ratio - 0.5;
    const first = Math.floor(centre - reach) + 1;
    let sum = 0;
    for (let tap = 0; tap < taps; tap++) {
      const distance = Math.abs(first + tap - centre);
      sum += weights[place * taps + tap] = ratio > 1 ? Math.max(0, ratio - distance) : growingWeight(distance);
      places[place * taps + tap] = insideIndex(first + tap, length, walls);
    }
    for (let tap = 0; tap < taps; tap++) weights[place * taps + tap] /= sum;
  }
  const to = scope.f64(inner * newLength * outer);
  const rows = inner === 1 ? overRows(outer, taps * newLength) : overRows(outer * newLength, (taps * inner) / 2);
  kernels.resizeAxis(rows, { from, to, inner, length, newLength, taps, places, weights });
  return to;
}

/** The same box in another number of voxels. The result lives in the scope. */
export function resizeBox(
  scope: Scope,
  values: Float64Array,
  size: Vector,
  target: Pick<DensityPair, 'size' | 'mirrored'>,
): Float64Array {
  const axes = size.map((_, axis) => axis).filter((axis) => size[axis] !== target.size[axis]);
  let current = isInKernelMemory(values) ? values : scope.f64From(values);
  // Along x there is no SIMD, so that pass runs on the smaller array.
  for (const axis of product(target.size) < product(size) ? axes.toReversed() : axes) {
    const shape = [product(size.slice(0, axis)), size[axis], product(size.slice(axis + 1))];
    current = resizeAxis(scope, current, shape, target.size[axis], target.mirrored);
    size = size.with(axis, target.size[axis]);
  }
  return current;
}

function resizeLevel(scope: Scope, level: DensityPair, size: Vector): DensityPair {
  const resized = (values: Float32Array): Float32Array => {
    const out = scope.f32(product(size));
    withScope((inner) => {
      const wide = widened(inner, inner.f32Of(values));
      narrow(out, resizeBox(inner, wide, level.size, { size, mirrored: level.mirrored }));
    });
    return out;
  };
  const spacing = level.spacing.map((step, axis) => (step * level.size[axis]) / size[axis]);
  return { ...level, size, spacing, template: resized(level.template), reference: resized(level.reference) };
}

/** From the coarsest to the given one. The new ones lie in the scope. */
export function pyramid(scope: Scope, finest: DensityPair): DensityPair[] {
  const axes = finestAxes(finest.size, finest.spacing, SHORTEST_HALVED);
  if (product(finest.size) <= COARSEST_VOXELS * (finest.size.length - 1) ** 2 || axes.length === 0) return [finest];
  const size = finest.size.map((length, axis) => (axes.includes(axis) ? Math.ceil(length / 2) : length));
  return [...pyramid(scope, resizeLevel(scope, finest, size)), finest];
}
