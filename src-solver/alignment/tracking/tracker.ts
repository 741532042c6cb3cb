// Rigid and affine alignment of many like frames to one reference. A start that is near needs only a few Gauss–Newton
// steps, on a reference whose gradient is known already. That is a tenth of the work of `alignGlobally`.
import type { Image } from '../../image/image.js';
import { type Affine, diagonal, timesMatrix, transpose } from '../../image/matrix.js';
import { rotation, rotationDegrees } from '../../image/rotation.js';
import { statisticsOf } from '../../image/statistics.js';
import { BLOCK } from '../../image/values.js';
import { kernels } from '../../kernels/generated/align.js';
import type { Scope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { searchStarts } from '../global/search.js';
import { createLevel, magnification, spacingFor } from '../pyramid/level.js';
import type { Source } from '../pyramid/source.js';
import { TrackingLevel } from './tracking-level.js';

/** The sizes of levels, by dimension. More voxels than the finest add nothing to six or twelve parameters. */
const COARSEST_VOXELS: Record<number, number> = { 2: 3000, 3: 15_000 };
const FINEST_VOXELS: Record<number, number> = { 2: 300_000, 3: 300_000 };
/** In voxels of the level. */
const TOLERANCE = { coarse: 0.05, finest: 0.005 };
/** A `trial` tells whether a start leads anywhere, and a `rough` fit is good to about a voxel. */
const EFFORTS = {
  trial: { levels: 1, steps: 5 },
  rough: { levels: 2, steps: 10 },
  full: { levels: Infinity, steps: 20 },
};
/** A hot voxel is cut off at this many standard deviations. */
const CLIP = 8;
/** For sections, which are 2D and of one scale. */
const SEARCH = { voxels: 4000, points: 300, stepDegrees: 5, apartDegrees: 7, scales: [1] };

export type Effort = keyof typeof EFFORTS;

/** An image with a mean of 0 and a variance of 1. It keeps each level that is made of it, until the scope ends. */
export function trackable(scope: Scope, { grid, data }: Image): Source {
  const { mean, squares } = statisticsOf(data);
  const blocks = Math.ceil(data.length / BLOCK);
  const values = scope.f32(blocks * BLOCK);
  values.set(data);
  const gain = 1 / Math.sqrt(squares / data.length - mean ** 2);
  kernels.rescale(overRows(blocks, BLOCK / 2), {
    width: BLOCK,
    values,
    zero: mean,
    gain,
    low: -CLIP,
    high: CLIP,
    missing: scope.u8(blocks),
  });
  return { grid, values, kept: { scope, levels: new Map(), room: Infinity } };
}

export class Tracker {
  private readonly reference: Source;
  /** Coarse to fine. */
  private readonly spacings: number[];
  private readonly levels: TrackingLevel[] = [];

  constructor(
    private readonly scope: Scope,
    reference: Image,
  ) {
    const { grid } = (this.reference = trackable(scope, reference));
    const [coarsest, finest] = [COARSEST_VOXELS, FINEST_VOXELS].map((voxels) =>
      spacingFor(grid, voxels[grid.size.length]),
    );
    const halvings = Math.round(Math.log2(coarsest / finest));
    this.spacings = Array.from({ length: halvings + 1 }, (_, level) => finest * 2 ** (halvings - level));
  }

  /** `frame` is from `trackable`. */
  track(
    frame: Source,
    start: Affine,
    model: 'rigid' | 'affine',
    effort: Effort = 'full',
  ): { affine: Affine; converged: boolean } {
    const spacings = this.spacings.slice(0, EFFORTS[effort].levels);
    let fit = { affine: start, converged: false };
    for (const [at, spacingMm] of spacings.entries()) {
      const isFinest = at === this.spacings.length - 1;
      // The finest detail is mostly noise and aliasing, which do not move with the subject.
      const focus = isFinest ? 'soft' : 'plain';
      const level = (this.levels[at] ??= new TrackingLevel(
        this.scope,
        createLevel(this.scope, this.reference, spacingMm, focus),
      ));
      const moving = createLevel(frame.kept!.scope, frame, spacingMm * magnification(start), focus);
      const limits = { steps: EFFORTS[effort].steps, tolerance: isFinest ? TOLERANCE.finest : TOLERANCE.coarse };
      // The coarsest level has too few tiles to hold a strain.
      fit = level.track(moving, fit.affine, at === 0 && !isFinest ? 'rigid' : model, limits);
    }
    return fit;
  }

  /** Rigid maps into a 2D frame in any pose, as its edges vote for them: the likeliest few that differ in rotation. */
  propose(frame: Source, count: number, mirrored: boolean): Affine[] {
    const { stepDegrees, apartDegrees, ...lattice } = SEARCH;
    const turns = Array.from({ length: 360 / stepDegrees }, (_, step) =>
      timesMatrix(rotation([(step * stepDegrees * Math.PI) / 180]), diagonal([mirrored ? -1 : 1, 1])),
    );
    const kept: Affine[] = [];
    for (const { affine } of searchStarts({ template: frame, reference: this.reference }, { ...lattice, turns })) {
      const degreesTo = ({ matrix }: Affine): number => rotationDegrees(timesMatrix(affine.matrix, transpose(matrix)));
      if (kept.length < count && kept.every((other) => Math.abs(degreesTo(other)) > apartDegrees)) kept.push(affine);
    }
    return kept;
  }
}
