// The cost of a deformation at one level: mismatch + roughness + compression + landmarks, for φ(x) = affine(x + u(x)).
import { size3 } from '../../image/grid.js';
import {
  type Affine,
  add,
  applyAffine,
  product,
  subtract,
  timesMatrix,
  timesVector,
  transpose,
} from '../../image/matrix.js';
import { kernels } from '../../kernels/generated/align.js';
import type { Scope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { total } from '../../numerics/vectors.js';
import { Compression } from './compression.js';
import type { LandmarkPair } from '../../contract/registration.js';
import { landmarkCost } from '../metric/landmarks.js';
import {
  type ControlGrid,
  type CosineModes,
  cosineBands,
  nodesAround,
  nodesPerMm,
  sharesAcross,
  splineBands,
  squaredFrequencies,
} from './control-grid.js';
import type { CostSettings, Metric, SimilarityMeasure } from '../metric/metric.js';
import { VectorSpace } from '../../numerics/vector-space.js';
import { type Filter, separable, transposeBand } from '../pyramid/separable.js';

/** Weights in the cost, with lengths in voxels. */
export interface Stiffness {
  /** Of the mean of |∇u|². */
  stretching: number;
  /** Of the total variation: the mean of |∇u|² for strains below `SLIDING_STRAIN`, growing only as |∇u| beyond. */
  variation: number;
  /** Of the mean of |Δu|². */
  bending: number;
  /** Of the mean square by which the Jacobian falls short of `FREE_JACOBIAN`. */
  compression: number;
}

export interface DeformationSetting {
  metric: Metric;
  measure: SimilarityMeasure;
  costSettings?: CostSettings;
  affine: Affine;
  landmarks: readonly LandmarkPair[];
  /** The length that counts as one voxel. */
  voxelMm: number;
  stiffness: Stiffness;
}

/** Compression is free down to this Jacobian. */
const FREE_JACOBIAN = 0.3;
/** Beyond this strain the total variation prices a sharp step no higher than a gradual one. */
const SLIDING_STRAIN = 0.1;
/** About what share of its curvature at rest the total variation keeps. It only conditions the problem. */
const VARIATION_CURVATURE = 0.5;
/** About how sharply the mismatch curves, per voxel². It only conditions the problem. */
const MISMATCH_CURVATURE = 0.15;

/** The unknowns are the amplitudes, scaled so that the cost curves about equally along all of them. */
export class Deformation {
  readonly point: Float32Array;
  private readonly space: VectorSpace;
  private readonly scales: Float32Array;
  private readonly penalties: Float32Array;
  private readonly amplitudes: Float32Array;
  private readonly nodes: Float32Array;
  private readonly byNodes: Float32Array;
  private readonly displacement: Float32Array;
  private readonly perMm: Float32Array;
  private readonly rowSums: Float64Array;
  private readonly compression: Compression;
  private readonly filters: Record<'toNodes' | 'fromNodes' | 'toVoxels' | 'fromVoxels', Filter>;
  private readonly controlGrid: ControlGrid;

  constructor(
    scope: Scope,
    private readonly setting: DeformationSetting,
    start: CosineModes,
  ) {
    const { controlGrid } = start;
    const { grid, images } = setting.metric;
    const dimensions = grid.size.length;
    const space = new VectorSpace(scope, start.amplitudes.length);
    [this.controlGrid, this.space] = [controlGrid, space];
    [this.point, this.scales, this.penalties] = [space.vector(), space.vector(), space.vector()];
    [this.amplitudes, this.nodes, this.byNodes] = [space.vector(), space.vector(), space.vector()];
    this.displacement = scope.f32(dimensions * images.layout.voxels);
    this.perMm = scope.f32From(nodesPerMm(controlGrid));
    this.rowSums = scope.f64(product(controlGrid.size.slice(1)));
    this.compression = new Compression(scope, controlGrid);
    const [cosines, splines] = [cosineBands(controlGrid), splineBands(controlGrid, grid, images.layout.size)];
    this.filters = {
      toNodes: separable(scope, cosines, dimensions),
      fromNodes: separable(scope, cosines.map(transposeBand), dimensions),
      toVoxels: separable(scope, splines, dimensions),
      fromVoxels: separable(scope, splines.map(transposeBand), dimensions),
    };
    this.condition(start.amplitudes);
  }

  modes(): CosineModes {
    const { controlGrid, amplitudes } = this;
    this.space.multiply(amplitudes, this.point, this.scales);
    return { controlGrid, amplitudes: amplitudes.slice(0, controlGrid.size.length * product(controlGrid.size)) };
  }

  cost(point: Float32Array, gradient: Float32Array): number {
    const { metric, affine, measure, costSettings, stiffness } = this.setting;
    const { space, filters, amplitudes } = this;
    this.expand(point);
    metric.warp(affine, this.displacement);
    const mismatch = metric.cost(measure, costSettings);
    filters.fromVoxels(metric.displacementGradient(), this.byNodes);
    const constraints =
      this.addVariation() +
      this.compression.add(this.nodes, FREE_JACOBIAN, stiffness.compression, this.byNodes) +
      this.addLandmarks();
    filters.fromNodes(this.byNodes, amplitudes);
    space.multiply(gradient, amplitudes, this.scales);
    const tension = space.multiply(amplitudes, point, this.penalties);
    space.combine(gradient, 1, gradient, 2, tension);
    return mismatch + constraints + space.dot(point, tension);
  }

  private condition(amplitudes: Float32Array): void {
    const { stretching, variation, bending } = this.setting.stiffness;
    const { voxelMm } = this.setting;
    const squares = squaredFrequencies(this.controlGrid, voxelMm);
    for (let at = 0; at < amplitudes.length; at++) {
      const square = squares[at % squares.length];
      const penalty = square * (stretching + square * bending);
      const curvature = MISMATCH_CURVATURE + penalty + VARIATION_CURVATURE * square * variation;
      this.scales[at] = voxelMm / Math.sqrt(curvature);
      this.penalties[at] = penalty / curvature;
      this.point[at] = amplitudes[at] / this.scales[at];
    }
  }

  private expand(point: Float32Array): void {
    this.filters.toNodes(this.space.multiply(this.amplitudes, point, this.scales), this.nodes);
    this.filters.toVoxels(this.nodes, this.displacement);
  }

  private addVariation(): number {
    const [width, height, depth] = size3(this.controlGrid);
    const weight = this.setting.stiffness.variation / (width * height * depth);
    if (weight === 0) return 0;
    const [range, diffusivity] = [overRows(this.rowSums.length, 3 * width), this.amplitudes];
    kernels.variation(range, {
      width,
      height,
      depth,
      perLength: this.perMm,
      nodes: this.nodes,
      delta: SLIDING_STRAIN,
      weight,
      diffusivity,
      sums: this.rowSums,
    });
    kernels.variationGradient(range, {
      width,
      height,
      depth,
      perLength: this.perMm,
      nodes: this.nodes,
      diffusivity,
      gradient: this.byNodes,
    });
    return total(this.rowSums);
  }

  private addLandmarks(): number {
    const { landmarks, metric, affine, voxelMm } = this.setting;
    if (landmarks.length === 0) return 0;
    const { grid } = metric;
    const { size } = this.controlGrid;
    const count = product(size);
    const pullBack = transpose(timesMatrix(affine.matrix, grid.direction));
    let sum = 0;
    for (const { reference, template } of landmarks) {
      const taps = nodesAround(size, sharesAcross(this.controlGrid, reference));
      const u = size.map((_, axis) =>
        taps.reduce((value, { node, weight }) => value + weight * this.nodes[axis * count + node], 0),
      );
      const miss = subtract(applyAffine(affine, add(reference, timesVector(grid.direction, u))), template);
      const { cost, gradient } = landmarkCost(miss, voxelMm, landmarks.length);
      for (const [axis, force] of timesVector(pullBack, gradient).entries()) {
        for (const { node, weight } of taps) this.byNodes[axis * count + node] += weight * force;
      }
      sum += cost;
    }
    return sum;
  }
}
