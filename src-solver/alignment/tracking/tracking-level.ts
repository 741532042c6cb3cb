// One level of a reference that frames are tracked on, and the Gauss–Newton steps on it.
import { type Grid, gridCentre, indexToWorld, size3 } from '../../image/grid.js';
import {
  type Affine,
  type Vector,
  composeAffine,
  identity,
  invertAffine,
  product,
  scale,
  translationAffine,
} from '../../image/matrix.js';
import { addMatrix, rotation } from '../../image/rotation.js';
import { kernels } from '../../kernels/generated/tiles.js';
import { type Scope, withScope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { factorDense } from '../../numerics/dense.js';
import { type Layout, Sampler, extentMm, layoutOf } from '../pyramid/level.js';
import type { PyramidLevel } from '../pyramid/source.js';
import { type NormalEquations, SUMS, normalEquations } from './tile-equations.js';

/** In voxels. Large enough to tell motion from a change of gain, and small enough for that gain to be uniform. */
const TILES = { flat: [12, 12, 1], smallFlat: [8, 8, 1], volume: [8, 8, 4] };
const SMALL_FLAT_VOXELS = 5000;
/** Along a shorter axis even the outer voxels count, though they are smoothed with what is not there. */
const THIN = 8;
/** A fit whose last step is shorter than this many voxels has converged. */
const SETTLED = 0.2;
/** A step that lowers χ² by less than this is lost in the noise. The sums take each voxel for independent, which they are not. */
const NEGLIGIBLE = 4;
/** In voxels. Beyond it the linear model fails. */
const LONGEST_STEP = 2;
/** Noise in the reference passes for detail, and shortens each step. The secant makes up for it, within these factors. */
const STRETCH = { least: 0.3, most: 5 };
/** As a share of the mean stiffness. It holds still what the images leave open, such as a shift along stripes. */
const DAMPING = 1e-4;

export interface Tracked {
  affine: Affine;
  converged: boolean;
}

/** Each parameter of the model, as the entries of an affine displacement. A rigid map has turns, and then shifts. */
function basisOf(model: 'rigid' | 'affine', axes: number): number[][] {
  const entries = identity(axes * (axes + 1));
  if (model === 'affine') return entries;
  const entry = (row: number, column: number): number[] => entries[row * (axes + 1) + column];
  const planes =
    axes === 2
      ? [[1, 0]]
      : [
          [2, 1],
          [0, 2],
          [1, 0],
        ];
  const turns = planes.map(([a, b]) => entry(a, b).map((value, at) => value - entry(b, a)[at]));
  return [...turns, ...identity(axes).map((_, axis) => entry(axis, axes))];
}

function inner(a: ArrayLike<number>, b: ArrayLike<number>, from: number = 0): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[from + at];
  return sum;
}

function solveFor(basis: number[][], { matrix, right }: NormalEquations): { step: Float64Array; force: number[] } {
  const order = basis.length;
  const images = basis.map((vector) => right.map((_, row) => inner(vector, matrix, row * right.length)));
  const small = new Float64Array(order * order).map((_, at) =>
    inner(basis[Math.floor(at / order)], images[at % order]),
  );
  const damping = (DAMPING * basis.reduce((sum, _, row) => sum + small[row * (order + 1)], 0)) / order;
  for (let row = 0; row < order; row++) small[row * (order + 1)] += damping;
  const force = basis.map((vector) => inner(vector, right));
  return { step: factorDense(small, order)(force), force };
}

/** Two forms of a voxel's index for each axis of a box, which rise from 0 to 1 over the box's outer voxels. */
function edgeForms({ matrix, offset }: Affine, size: Vector): number[] {
  return size.flatMap((length, axis) => {
    const [[x, y, z = 0], slack] = [matrix[axis], length < THIN ? 1 : 0];
    return [x, y, z, offset[axis] + slack, -x, -y, -z, length - 1 + slack - offset[axis]];
  });
}

export class TrackingLevel {
  private readonly grid: Grid;
  private readonly layout: Layout;
  private readonly tile: number[];
  private readonly tiles: number[];
  /** The reference's values and their gradient. */
  private readonly fixed: Float32Array;
  /** Coordinates run along the grid's axes from its centre, and are 1 at this many millimetres. */
  private readonly radiusMm: number;
  private readonly centres: Float64Array;

  constructor(scope: Scope, reference: PyramidLevel) {
    const grid = (this.grid = reference.grid);
    const axes = grid.size.length;
    this.layout = layoutOf(grid);
    this.fixed = scope.f32((axes + 1) * this.layout.voxels);
    new Sampler(scope, reference, grid).sample(
      'nodes',
      translationAffine(grid.size.map(() => 0)),
      undefined,
      this.fixed,
    );
    const tile = (this.tile =
      axes === 3 ? TILES.volume : product(grid.size) < SMALL_FLAT_VOXELS ? TILES.smallFlat : TILES.flat);
    const tiles = (this.tiles = size3(grid).map((length, axis) => Math.ceil(length / tile[axis])));
    this.radiusMm = Math.max(...extentMm(grid)) / 2;
    this.centres = new Float64Array((axes + 1) * product(tiles)).fill(1);
    for (let axis = 0, stride = 1; axis < axes; stride *= tiles[axis++]) {
      for (let at = 0; at < this.centres.length / (axes + 1); at++) {
        const first = (Math.floor(at / stride) % tiles[axis]) * tile[axis];
        const middle = (first + Math.min(grid.size[axis], first + tile[axis]) - grid.size[axis]) / 2;
        this.centres[at * (axes + 1) + axis] = (middle * grid.spacing[axis]) / this.radiusMm;
      }
    }
  }

  /** Steps until one is shorter than `tolerance` voxels, or than the noise allows to be known. */
  track(
    frame: PyramidLevel,
    start: Affine,
    model: 'rigid' | 'affine',
    limits: { steps: number; tolerance: number },
  ): Tracked {
    return withScope((scope) => {
      const equationsAt = this.compareWith(scope, frame);
      const [basis, voxelMm] = [basisOf(model, this.grid.size.length), Math.min(...this.grid.spacing)];
      let [affine, lastStep, stretch] = [start, Infinity, 1];
      let before: ReturnType<typeof solveFor> | undefined;
      for (let steps = 0; steps < limits.steps && lastStep > limits.tolerance; steps++) {
        const { step, force } = solveFor(basis, equationsAt(affine));
        const length = Math.hypot(...step) / voxelMm;
        if (!Number.isFinite(length)) break;
        const left = before ? inner(before.step, force) / inner(before.step, before.force) : 0;
        stretch = left < 1 ? Math.max(STRETCH.least, Math.min(STRETCH.most, stretch / (1 - left))) : STRETCH.most;
        stretch = Math.min(stretch, LONGEST_STEP / length);
        affine = composeAffine(affine, this.undoing(scale([...step], stretch), model));
        [before, lastStep] = [{ step, force }, stretch * length];
        if (stretch * inner(step, force) < NEGLIGIBLE) return { affine, converged: true };
      }
      return { affine, converged: lastStep < SETTLED };
    });
  }

  private compareWith(scope: Scope, frame: PyramidLevel): (affine: Affine) => NormalEquations {
    const { grid, fixed, tiles } = this;
    const { width, height, rows, voxels } = this.layout;
    const [tileWidth, tileHeight, tileDepth] = this.tile;
    const sampler = new Sampler(scope, frame, grid);
    const [moved, weights] = [scope.f32(fixed.length), scope.f32(voxels)];
    const [sums, forms] = [scope.f32(SUMS.length * product(tiles)), scope.f32(16 * grid.size.length)];
    forms.set(edgeForms(translationAffine(grid.size.map(() => 0)), grid.size));
    const toWorld = indexToWorld(grid);
    return (affine) => {
      sampler.sample('nodes', affine, undefined, moved);
      forms.set(
        edgeForms(composeAffine(sampler.toLevel, composeAffine(affine, toWorld)), frame.grid.size),
        forms.length / 2,
      );
      kernels.insideWeights(overRows(rows, width), { width, height, forms, count: forms.length / 4, weights });
      const range = overRows(tiles[1] * tiles[2], 2 * width * tileHeight * tileDepth);
      const depth = rows / height;
      kernels.tileSums(range, { width, height, depth, tileWidth, tileHeight, tileDepth, weights, fixed, moved, sums });
      return normalEquations(sums, this.centres, grid.spacing);
    };
  }

  /** x ↦ x − δ(x), in world coordinates. */
  private undoing(step: number[], model: 'rigid' | 'affine'): Affine {
    const { direction, size } = this.grid;
    const axes = size.length;
    const rows = size.map((_, axis) => step.slice(axis * (axes + 1), (axis + 1) * (axes + 1)));
    const alongAxes =
      model === 'rigid'
        ? { matrix: rotation(scale(step.slice(0, -axes), -1 / this.radiusMm)), offset: scale(step.slice(-axes), -1) }
        : { matrix: addMatrix(identity(axes), rows, -1 / this.radiusMm), offset: rows.map((row) => -row[axes]) };
    const toWorld = { matrix: direction, offset: gridCentre(this.grid) };
    return composeAffine(toWorld, composeAffine(alongAxes, invertAffine(toWorld)));
  }
}
