// One level of an image's pyramid, as the nodes of a quadratic B-spline. The spline smooths where it could interpolate,
// so its gradient is continuous.
import { type Grid, resizeGrid, size3, voxelCount, worldToIndex, indexToWorld } from '../../image/grid.js';
import { type Affine, type Vector, composeAffine, determinant, product, timesMatrix } from '../../image/matrix.js';
import { kernels } from '../../kernels/generated/align.js';
import { AxisMapLayout, type AxisMapStruct } from '../../kernels/generated/structs.js';
import { type Scope, withScope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { Struct } from '../../kernels/struct.js';
import { type Band, NO_TAPS, band, gaussianTaps, roundUpToLanes, separable } from './separable.js';
import type { PyramidLevel, Source } from './source.js';

/** Nodes beyond each edge of the grid. */
export const MARGIN = 2;
/** An axis is left as it is rather than shrunk by less than this. */
const LEAST_SHRINK = 1.2;
/** The blur before shrinking, in voxels of the result. */
const BLUR = 0.45;
/** A narrower Gaussian, sampled off centre, would shift the image. */
const LEAST_SIGMA = 0.6;
/** In voxels of the image. It leaves under a thousandth of the finest noise, which is what differs between voxels. */
const SOFT_SIGMA = 1;
/** About the inverse of the spline's blur at its nodes, [1, 6, 1] / 8. */
const SHARPEN = [-1 / 6, 4 / 3, -1 / 6];

/**
 * How an axis at about full resolution is filtered. `sharp` undoes the spline's blur. `soft` adds to it, since the spline
 * still averages noise most midway between voxels, and that draws the shift of a dim frame to half pixels.
 */
export type Focus = 'plain' | 'sharp' | 'soft';

/** How arrays over a grid lie in kernel memory: rows are padded to whole SIMD vectors. */
export interface Layout {
  size: Vector;
  width: number;
  height: number;
  rows: number;
  voxels: number;
}

export function layoutOf(grid: Grid): Layout {
  const [length, height, depth] = size3(grid);
  const width = roundUpToLanes(length);
  return { size: grid.size.with(0, width), width, height, rows: height * depth, voxels: width * height * depth };
}

export function extentMm(grid: Grid): number[] {
  return grid.size.map((length, axis) => length * grid.spacing[axis]);
}

/** The same box with voxels of about `spacingMm`, but none finer than the grid's own. */
export function levelGrid(grid: Grid, spacingMm: number): Grid {
  const size = grid.size.map((length, axis) => {
    const factor = spacingMm / grid.spacing[axis];
    return factor < LEAST_SHRINK ? length : Math.max(Math.min(length, 3), Math.round(length / factor));
  });
  return resizeGrid(grid, size);
}

/** The finest spacing, within a few per cent, at which a level has no more than `voxels`. */
export function spacingFor(grid: Grid, voxels: number): number {
  const countAt = (spacing: number): number =>
    product(grid.size.map((length, axis) => Math.max(1, length * Math.min(1, grid.spacing[axis] / spacing))));
  let spacing = Math.min(...grid.spacing);
  while (countAt(spacing) > voxels) spacing *= 1.04;
  return spacing;
}

function shrinkBand(inputs: number, outputs: number, focus: Focus): Band {
  const ratio = inputs / outputs;
  const sigma = Math.max(focus === 'soft' ? SOFT_SIGMA : LEAST_SIGMA, BLUR * Math.sqrt(ratio ** 2 - 1));
  return band(inputs, outputs + 2 * MARGIN, (node) => {
    const voxel = Math.min(outputs - 1, Math.max(0, node - MARGIN));
    if (ratio === 1 && focus === 'sharp' && voxel > 0 && voxel < inputs - 1)
      return { first: voxel - 1, weights: SHARPEN };
    if (ratio === 1 && focus !== 'soft') return { first: voxel, weights: [1] };
    return gaussianTaps(inputs, (voxel + 0.5) * ratio - 0.5, sigma, 3 * sigma);
  });
}

function withEmptyMargin({ inputs, rows }: Band): Band {
  return band(inputs, rows.length, (node) => (node < MARGIN || node >= rows.length - MARGIN ? NO_TAPS : rows[node]));
}

function shrink(scope: Scope, source: Source, grid: Grid, focus: Focus): PyramidLevel {
  const bandsFor = (own: Focus): Band[] =>
    grid.size.map((length, axis) => shrinkBand(source.grid.size[axis], length, own));
  const bands = bandsFor(focus);
  const count = product(bands.map(({ rows }) => rows.length));
  const level = { grid, nodes: scope.f32(count), support: scope.f32(count) };
  withScope((scratch) => {
    separable(scratch, bands)(source.values, level.nodes);
    const supportBands = source.support
      ? bandsFor('plain')
      : bands.map(({ rows }) => band(1, rows.length, () => ({ first: 0, weights: [1] })));
    separable(scratch, supportBands.map(withEmptyMargin))(source.support ?? scratch.f32From([1]), level.support);
  });
  return level;
}

/** For reading only. It lasts as long as the scope, or longer if the source keeps its levels. */
export function createLevel(scope: Scope, source: Source, spacingMm: number, focus: Focus = 'plain'): PyramidLevel {
  const grid = levelGrid(source.grid, spacingMm);
  const [{ kept }, key] = [source, `${grid.size} ${focus}`];
  if (kept && !kept.levels.has(key) && voxelCount(grid) <= kept.room) {
    kept.levels.set(key, shrink(kept.scope, source, grid, focus));
    kept.room -= voxelCount(grid);
  }
  return kept?.levels.get(key) ?? shrink(scope, source, grid, focus);
}

/** Samples one level at the voxels of a grid, through x ↦ affine(x + u). u is in millimetres along the grid's axes. */
export class Sampler {
  /** One for each axis. */
  readonly map: AxisMapStruct;
  private readonly layout: Layout;
  private readonly fromGrid: Affine;
  readonly toLevel: Affine;

  constructor(
    scope: Scope,
    private readonly level: PyramidLevel,
    private readonly grid: Grid,
  ) {
    this.map = new Struct(scope, AxisMapLayout, {}, {}, {});
    this.layout = layoutOf(grid);
    this.fromGrid = indexToWorld(grid);
    this.toLevel = worldToIndex(level.grid);
  }

  /** Writes the value, then its gradient along each axis of the level, as channels of `output`. */
  sample(
    what: 'nodes' | 'support',
    affine: Affine,
    displacement: Float32Array | undefined,
    output: Float32Array,
  ): void {
    const fromWorld = composeAffine(this.toLevel, affine);
    const { matrix, offset } = composeAffine(fromWorld, this.fromGrid);
    for (const [axis, byDisplacement] of timesMatrix(fromWorld.matrix, this.grid.direction).entries()) {
      const [[x, y, z = 0], [u, v, w = 0]] = [matrix[axis], byDisplacement];
      this.map.set({ x, y, z, offset: offset[axis] + MARGIN, u, v, w }, axis);
    }
    const { width, height, rows, voxels } = this.layout;
    const [wide, high, deep] = size3({ size: this.level.grid.size.map((length) => length + 2 * MARGIN) });
    const range = overRows(rows, width * (deep > 1 ? 10 : 4));
    kernels.warp(range, {
      width,
      height,
      voxels,
      map: this.map,
      displacement,
      nodes: this.level[what],
      nodesWide: wide,
      nodesHigh: high,
      nodesDeep: deep,
      output,
    });
  }
}

/** How much a map enlarges lengths, on average. */
export function magnification({ matrix }: Affine): number {
  return Math.abs(determinant(matrix)) ** (1 / matrix.length);
}
