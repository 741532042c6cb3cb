// Each point goes through every link in float64, so nothing is resampled between links.
import { type Grid, type WorldPoint, indexToWorld, voxelCount, worldToIndex } from '../image/grid.js';
import { type Affine, applyAffine, composeAffine, translationAffine } from '../image/matrix.js';
import { kernels } from '../kernels/generated/chain.js';
import { type Scope, withScope } from '../kernels/memory.js';
import { overRows } from '../kernels/runtime.js';
import type { Chain, ExtendedLink, FieldLink, Link, SplineLink, SumLink } from './chain.js';
import { copyComponents, sidesOf } from './forms.js';
import type { DisplacementField } from './transform.js';

/** Points that go through the chain together: few enough to stay in the processor's cache from link to link. */
const BATCH_POINTS = 1 << 15;
/** The spline kernel reads four control points along a row whatever the order, the surplus with weight 0. */
const SPARE_CONTROLS = 2;

/** Moves the first `count` points, in place. */
type Step = (points: Float64Array, count: number) => void;

function kernelMap(scope: Scope, { matrix, offset }: Affine): Float64Array {
  const map = scope.f64(12);
  for (const [axis, row] of matrix.entries()) {
    map.set(row, 4 * axis);
    map[4 * axis + 3] = offset[axis];
  }
  return map;
}

function affineStep(scope: Scope, affine: Affine): Step {
  const map = kernelMap(scope, affine);
  return (points, count) => kernels.affine(overRows(count, 3), { points, map });
}

function fieldStep(scope: Scope, { grid, components, nearest }: FieldLink): Step {
  const [toIndex, values] = [kernelMap(scope, worldToIndex(grid)), copyComponents(scope, components)];
  return (points, count) =>
    kernels.field(overRows(count, 25), { points, toIndex, ...sidesOf(grid), ...values, nearest: nearest ? 1 : 0 });
}

function splineStep(scope: Scope, { grid, components, order }: SplineLink): Step {
  const margin = translationAffine(grid.size.map(() => -(order - 1) / 2));
  const toCell = kernelMap(scope, composeAffine(margin, worldToIndex(grid)));
  const controls = scope.f32(4 * (voxelCount(grid) + SPARE_CONTROLS));
  for (const [axis, values] of components.entries()) {
    for (let i = 0; i < values.length; i++) controls[4 * i + axis] = values[i];
  }
  return (points, count) => kernels.spline(overRows(count, 50), { points, toCell, ...sidesOf(grid), controls, order });
}

function addScaled(count: number, out: Float64Array, a: Float64Array, b: Float64Array, factor: number): void {
  kernels.addScaled(overRows(count, 2), { out, a, b, factor });
}

function sumStep(scope: Scope, link: SumLink): Step {
  const [first, second] = [chainStep(scope, link.first), chainStep(scope, link.second)];
  const moved = scope.f64(3 * BATCH_POINTS);
  return (points, count) => {
    moved.set(points.subarray(0, 3 * count));
    first(moved, count);
    addScaled(count, moved, moved, points, -1);
    second(points, count);
    addScaled(count, points, points, moved, 1);
  };
}

function extendedStep(scope: Scope, { chain, grid, global }: ExtendedLink): Step {
  const [toIndex, toWorld] = [kernelMap(scope, worldToIndex(grid)), kernelMap(scope, indexToWorld(grid))];
  const inside = chainStep(scope, chain);
  const outside = affineStep(scope, { matrix: global.matrix, offset: global.offset.map(() => 0) });
  const beyond = scope.f64(3 * BATCH_POINTS);
  return (points, count) => {
    addScaled(count, beyond, points, points, 0);
    kernels.confine(overRows(count, 6), { points, toIndex, ...sidesOf(grid), toWorld });
    addScaled(count, beyond, beyond, points, -1);
    inside(points, count);
    outside(beyond, count);
    addScaled(count, points, points, beyond, 1);
  };
}

function linkStep(scope: Scope, link: Link): Step {
  switch (link.kind) {
    case 'affine':
      return affineStep(scope, link.affine);
    case 'field':
      return fieldStep(scope, link);
    case 'spline':
      return splineStep(scope, link);
    case 'sum':
      return sumStep(scope, link);
    case 'extended':
      return extendedStep(scope, link);
  }
}

function chainStep(scope: Scope, chain: Chain): Step {
  const steps = chain.map((link) => linkStep(scope, link));
  return (points, count) => steps.forEach((step) => step(points, count));
}

/** A chain whose links lie in kernel memory, ready for any number of grids and points until its scope ends. */
export class LoadedChain {
  private readonly step: Step;
  private readonly starts: Float64Array;
  private readonly points: Float64Array;
  private readonly values: Float32Array;

  constructor(scope: Scope, chain: Chain) {
    this.step = chainStep(scope, chain);
    this.starts = scope.f64(3 * BATCH_POINTS);
    this.points = scope.f64(3 * BATCH_POINTS);
    this.values = scope.f32(BATCH_POINTS);
  }

  /** The chain at every voxel of a grid, which may be one slab of a volume. */
  fieldOn(grid: Grid): DisplacementField {
    const { starts, points, values } = this;
    const total = voxelCount(grid);
    const components = grid.size.map(() => new Float32Array(total));
    withScope((scope) => {
      const toWorld = kernelMap(scope, indexToWorld(grid));
      for (let first = 0; first < total; first += BATCH_POINTS) {
        const count = Math.min(BATCH_POINTS, total - first);
        kernels.centres(overRows(count, 6), {
          points: starts,
          first,
          width: grid.size[0],
          height: grid.size[1],
          map: toWorld,
        });
        addScaled(count, points, starts, starts, 0);
        this.step(points, count);
        for (const [axis, component] of components.entries()) {
          kernels.difference(overRows(count, 1), { out: values, a: points, b: starts, axis });
          component.set(values.subarray(0, count), first);
        }
      }
    });
    return { grid, components };
  }

  map(given: readonly WorldPoint[]): WorldPoint[] {
    const mapped: WorldPoint[] = [];
    for (let first = 0; first < given.length; first += BATCH_POINTS) {
      const batch = given.slice(first, first + BATCH_POINTS);
      for (const [row, [x, y, z = 0]] of batch.entries()) this.points.set([x, y, z], 3 * row);
      this.step(this.points, batch.length);
      for (const [row, point] of batch.entries()) mapped.push(point.map((_, axis) => this.points[3 * row + axis]));
    }
    return mapped;
  }
}

export function chainField(chain: Chain, grid: Grid): DisplacementField {
  return withScope((scope) => new LoadedChain(scope, chain).fieldOn(grid));
}

export function mapThroughChain(chain: Chain, points: readonly WorldPoint[]): WorldPoint[] {
  return withScope((scope) => new LoadedChain(scope, chain).map(points));
}

/** Up to `count` voxel centres along each axis, from the first to the last. */
export function samplePoints(grid: Grid, count: number): WorldPoint[] {
  const indices = grid.size.reduce<number[][]>(
    (partial, length) => {
      const taken = Math.min(count, length);
      const along = Array.from({ length: taken }, (_, i) => Math.round((i * (length - 1)) / Math.max(1, taken - 1)));
      return along.flatMap((last) => partial.map((index) => [...index, last]));
    },
    [[]],
  );
  const toWorld = indexToWorld(grid);
  return indices.map((index) => applyAffine(toWorld, index));
}
