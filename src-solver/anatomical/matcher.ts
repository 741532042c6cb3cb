// The cost of a map at one level, and its derivatives. Costs are in nats a voxel, like a negative log-likelihood: the
// better two images can agree, the steeper the cost, and the less the smoothness of the map weighs beside it.
import { type Grid, indexToWorld } from '../image/grid.js';
import { type Affine, add, scale, timesMatrix, timesVector, translationAffine, transpose } from '../image/matrix.js';
import { kernels } from '../kernels/generated/align.js';
import type { Scope } from '../kernels/memory.js';
import { overRows } from '../kernels/runtime.js';
import type { Comparison } from './comparison.js';
import { LocalCorrelation, type Scores } from './correlation.js';
import { MutualInformation } from './information.js';
import { type Level, Sampler, layoutOf } from './level.js';
import { T } from './tune.js';

export type SimilarityMeasure = 'correlation' | 'mutual-information';
/** `structure` is the squared local correlation, which holds for any contrast and serves until that is known. */
export type Measure = SimilarityMeasure | 'structure';

/** The mismatch that interpolation leaves even between copies of one image. */
const LEAST_MISMATCH = T('delta', 0.01);

export class Matcher {
  readonly grid: Grid;
  readonly images: Comparison;
  private readonly ownWeights: Float32Array;
  private readonly sampler: Sampler;
  private readonly correlation: LocalCorrelation;
  private readonly information: MutualInformation;
  private readonly moments: Float64Array;

  constructor(scope: Scope, reference: Level, template: Level) {
    this.grid = reference.grid;
    const layout = layoutOf(this.grid);
    const { voxels, size } = layout;
    const warped = scope.f32((size.length + 1) * voxels);
    const own = new Sampler(scope, reference, this.grid);
    const [values, ownWeights] = (['nodes', 'support'] as const).map((what) => {
      own.sample(what, translationAffine(size.map(() => 0)), undefined, warped);
      return scope.f32From(warped.subarray(0, voxels));
    });
    this.ownWeights = ownWeights;
    this.images = { layout, reference: values, warped, weights: scope.f32(voxels), slopes: scope.f32(voxels), scratch: scope.f32(3 * voxels) };
    this.sampler = new Sampler(scope, template, this.grid);
    this.correlation = new LocalCorrelation(scope, this.images);
    this.information = new MutualInformation(scope, this.images);
    this.moments = scope.f64(2 * size.length * layout.rows);
  }

  /** Fixes which voxels count. Were that to follow the map, the cost could be lowered by pushing hard parts outside. */
  freezeOverlap(affine: Affine, displacement?: Float32Array): void {
    const { layout, warped, weights } = this.images;
    this.sampler.sample('support', affine, displacement, warped);
    kernels.overlapWeights(overRows(layout.rows, layout.width), layout.width, weights, this.ownWeights, warped);
    this.correlation.reweigh();
  }

  warp(affine: Affine, displacement?: Float32Array): void {
    this.sampler.sample('nodes', affine, displacement, this.images.warped);
  }

  scores(measure: 'correlation' | 'structure'): Scores {
    return this.correlation.measure(measure === 'correlation', T('fs', 0.003));
  }

  mutualInformation(): number {
    return this.information.measure();
  }

  /** The cost of the last `warp`. The derivatives below are of this. */
  cost(measure: Measure): number {
    const mismatch = 1 + LEAST_MISMATCH - (measure === 'correlation' ? this.correlation.measure(true, T('f', 0.1)) : this.scores('structure')).mean;
    const w = measure === 'mutual-information' ? T('wsq', 0.5) : 0.5;
    this.correlation.writeSlopes(-w / mismatch);
    if (measure !== 'mutual-information') return w * Math.log(mismatch);
    const information = this.information.measure();
    this.information.addSlopes(-T('wmi', 1));
    return w * Math.log(mismatch) - T('wmi', 1) * information;
  }

  /** The derivative by each entry of the affine map's matrix and offset. */
  affineGradient(): Affine {
    const { layout, slopes, warped } = this.images;
    const { rows, width, height, voxels, size } = layout;
    const dimensions = size.length;
    kernels.affineMoments(overRows(rows, width), width, voxels, dimensions, slopes, warped, this.moments);
    const byIndex = size.map((_, axis) => {
      let [x, y, z, sum] = [0, 0, 0, 0];
      for (let row = 0; row < rows; row++) {
        const force = this.moments[2 * (row * dimensions + axis)];
        x += this.moments[2 * (row * dimensions + axis) + 1];
        y += force * (row % height);
        z += force * Math.floor(row / height);
        sum += force;
      }
      return { moment: [x, y, z].slice(0, dimensions), sum };
    });
    const toWorld = indexToWorld(this.grid);
    const byWorld = byIndex.map(({ moment, sum }) => add(timesVector(toWorld.matrix, moment), scale(toWorld.offset, sum)));
    const pullBack = transpose(this.sampler.toLevel.matrix);
    return { matrix: timesMatrix(pullBack, byWorld), offset: timesVector(pullBack, byIndex.map(({ sum }) => sum)) };
  }

  /** The derivative by each voxel's displacement. It is valid until the next call of any method. */
  displacementGradient(): Float32Array {
    const { layout, slopes, warped, scratch } = this.images;
    const { rows, width, voxels, size } = layout;
    kernels.displacementForce(overRows(rows, 2 * width), width, voxels, size.length, slopes, warped, this.sampler.map, scratch);
    return scratch;
  }
}
