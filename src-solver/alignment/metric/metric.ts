// The cost of a map at one level, and its derivatives. Costs are in nats a voxel, like a negative log-likelihood: the
// better two images can agree, the steeper the cost, and the less the smoothness of the map weighs beside it.
import { type Grid, indexToWorld } from '../../image/grid.js';
import { type Affine, add, scale, timesMatrix, timesVector, translationAffine, transpose } from '../../image/matrix.js';
import { kernels } from '../../kernels/generated/align.js';
import type { Scope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import type { MetricArrays } from './arrays.js';
import { LocalCorrelation, type Scores, type Windows } from './correlation.js';
import { MutualInformation } from './information.js';
import { Sampler, layoutOf } from '../pyramid/level.js';
import type { PyramidLevel } from '../pyramid/source.js';

/** Mutual information is joined by the squared local correlation, which holds under a bias field where it does not. */
export type SimilarityMeasure = 'correlation' | 'mutual-information';

/** A cost of an affine map, with its derivative by each entry. */
export type AffineCost = (affine: Affine) => { cost: number; gradient: Affine };

/** Each measure has its own defaults. */
export interface CostSettings {
  /** The local variance below which a window counts as flat, as a share of the mean. */
  floor?: number;
  /** The weight of mutual information. */
  information?: number;
}

/** Within one contrast the clear edges should lead. Across two, an edge that is faint in one may be all they share. */
const STRONG_FLOOR = 0.15;
const FAINT_FLOOR = 0.003;
/** The mismatch that interpolation leaves even between copies of one image. */
const LEAST_MISMATCH = 0.002;

export class Metric {
  readonly grid: Grid;
  readonly images: MetricArrays;
  private readonly ownWeights: Float32Array;
  private readonly sampler: Sampler;
  private readonly correlation: LocalCorrelation;
  private readonly information: MutualInformation;
  private readonly moments: Float64Array;

  constructor(scope: Scope, reference: PyramidLevel, template: PyramidLevel) {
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
    this.images = {
      layout,
      reference: values,
      warped,
      weights: scope.f32(voxels),
      slopes: scope.f32(voxels),
      scratch: scope.f32(3 * voxels),
    };
    this.sampler = new Sampler(scope, template, this.grid);
    this.correlation = new LocalCorrelation(scope, this.images);
    this.information = new MutualInformation(scope, this.images);
    this.moments = scope.f64(2 * size.length * layout.rows);
  }

  /**
   * Fixes which voxels count, and warps. Were the overlap to follow the map, the cost could be lowered by pushing hard
   * parts outside.
   */
  fixOverlap(affine: Affine, displacement?: Float32Array): void {
    const { layout, warped, weights } = this.images;
    this.sampler.sample('support', affine, displacement, warped);
    kernels.overlapWeights(overRows(layout.rows, layout.width), {
      width: layout.width,
      weights,
      own: this.ownWeights,
      sampled: warped,
    });
    this.correlation.reweigh();
    this.warp(affine, displacement);
  }

  warp(affine: Affine, displacement?: Float32Array): void {
    this.sampler.sample('nodes', affine, displacement, this.images.warped);
  }

  /** Of the last `warp`: the local correlation, or for `structure` its square. */
  scores(kind: 'correlation' | 'structure', floor: number = FAINT_FLOOR): Scores {
    return this.correlation.measure(kind === 'correlation', floor);
  }

  windows(floor: number = FAINT_FLOOR): Windows {
    return this.correlation.windows(floor);
  }

  mutualInformation(): number {
    return this.information.measure();
  }

  /** The cost of the last `warp`. The derivatives below are of this. */
  cost(measure: SimilarityMeasure, costSettings: CostSettings = {}): number {
    const signed = measure === 'correlation';
    const { floor = signed ? STRONG_FLOOR : FAINT_FLOOR, information = signed ? 0 : 1 } = costSettings;
    const mismatch = 1 + LEAST_MISMATCH - this.correlation.measure(signed, floor).mean;
    this.correlation.writeSlopes(-0.5 / mismatch);
    if (information === 0) return 0.5 * Math.log(mismatch);
    const nats = this.information.measure();
    this.information.addSlopes(-information);
    return 0.5 * Math.log(mismatch) - information * nats;
  }

  /** The derivative by each entry of the affine map's matrix and offset. */
  affineGradient(): Affine {
    const { layout, slopes, warped } = this.images;
    const { rows, width, height, voxels, size } = layout;
    const dimensions = size.length;
    kernels.affineMoments(overRows(rows, width), {
      width,
      voxels,
      dimensions,
      slopes,
      sampled: warped,
      sums: this.moments,
    });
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
    const byWorld = byIndex.map(({ moment, sum }) =>
      add(timesVector(toWorld.matrix, moment), scale(toWorld.offset, sum)),
    );
    const pullBack = transpose(this.sampler.toLevel.matrix);
    return {
      matrix: timesMatrix(pullBack, byWorld),
      offset: timesVector(
        pullBack,
        byIndex.map(({ sum }) => sum),
      ),
    };
  }

  /** The derivative by each voxel's displacement. It is valid until the next call of any method. */
  displacementGradient(): Float32Array {
    const { layout, slopes, warped, scratch } = this.images;
    const { rows, width, voxels, size } = layout;
    kernels.displacementForce(overRows(rows, 2 * width), {
      width,
      voxels,
      dimensions: size.length,
      slopes,
      sampled: warped,
      map: this.sampler.map,
      force: scratch,
    });
    return scratch;
  }
}
