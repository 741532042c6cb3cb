// An image that frames are aligned to, prepared once for all of them.
import {
  type Effort,
  type PreparedImage,
  Tracker,
  alignGlobally,
  prepareReference,
  trackable,
} from '../../alignment/index.js';
import type { RegistrationOptions } from '../../contract/options.js';
import type { Monitor } from '../../contract/registration.js';
import type { Image } from '../../image/image.js';
import type { Affine } from '../../image/matrix.js';
import { statisticsOf } from '../../image/statistics.js';
import { Scope, withScopeAsync } from '../../kernels/memory.js';
import { lazy } from '../../support/lazy.js';
import { type Pull, type Thumbnail, matchOf, thumbnailOf, withBestShift } from './thumbnail.js';

/** Shares of the usual match. Below the first a frame may have jumped, and below the second it is searched for. */
const JUMPED = 0.8;
const LOST = 0.5;
/** How many poses of each side a quick search tries. */
const PROPOSALS = 3;
/** A mirror image must match this many times better, so that a symmetric section is left as it lies. */
const MIRROR_HANDICAP = 1.15;

export interface Fit {
  global: Affine;
  match: number;
  converged: boolean;
}

export interface FitSettings {
  model: 'rigid' | 'affine';
  similarity: RegistrationOptions['similarity'];
  /** The match of a frame that is well aligned. Without it, there is no search. */
  usual?: number;
  /** For its checkpoints. */
  monitor: Monitor;
}

/** One frame, made ready for any number of tries. */
interface Trial {
  source: ReturnType<typeof trackable>;
  small: Thumbnail;
  matchAt(affine: Affine): number;
  track(start: Affine, model: FitSettings['model'], effort?: Effort): Fit;
}

function better(one: Fit, other: Fit): Fit {
  return other.match > one.match ? other : one;
}

function preferFaceUp(faceUp: Fit, faceDown: Fit): Fit {
  return faceDown.match > MIRROR_HANDICAP * faceUp.match ? faceDown : faceUp;
}

export function isBlank({ data }: Image): boolean {
  const { min, max } = statisticsOf(data);
  return !(max > min);
}

/** It holds kernel memory until it is released. */
export class Reference {
  readonly thumbnail: Thumbnail;
  /** For the methods of a pair. */
  readonly prepared: () => PreparedImage;
  private readonly tracker: () => Tracker;
  private readonly scope = new Scope();

  constructor(readonly image: Image) {
    this.thumbnail = thumbnailOf(image);
    this.prepared = lazy(() => prepareReference(this.scope, image));
    this.tracker = lazy(() => new Tracker(this.scope, image));
  }

  release(): void {
    this.scope.release();
  }

  matchOf(frame: Image, pull: Pull): number {
    return matchOf(this.thumbnail, thumbnailOf(frame, this.thumbnail.grid), pull);
  }

  /** From a map that is known to be close. */
  refine(frame: Image, start: Affine, { model }: FitSettings, effort?: Effort): Promise<Fit> {
    return this.trying(frame, async ({ track }) => track(start, model, effort));
  }

  /** From a map that is probably close, such as the neighbour's. It looks further if that fits badly or does not settle. */
  fit(frame: Image, start: Affine, settings: FitSettings): Promise<Fit> {
    const { model, usual } = settings;
    return this.trying(frame, async (trial) => {
      const { small, matchAt, track } = trial;
      const atStart = matchAt(start);
      const shifted = atStart < JUMPED * (usual ?? Infinity) ? withBestShift(this.thumbnail, small, start) : start;
      const near = track(shifted !== start && matchAt(shifted) > atStart ? shifted : start, model);
      if (usual === undefined || (near.converged && near.match >= LOST * usual)) return near;
      return better(near, await this.searchFully(frame, trial, settings));
    });
  }

  /** For a section in any pose, and either side up. A `thorough` search is that of a pair, and takes ten times as long. */
  search(frame: Image, settings: FitSettings, thorough: boolean = false): Promise<Fit> {
    return this.trying(frame, async (trial) => {
      if (thorough) return this.searchFully(frame, trial, settings, true);
      const [faceUp, faceDown] = [false, true].map((mirrored) =>
        this.tracker()
          .propose(trial.source, PROPOSALS, mirrored)
          .map((start) => trial.track(start, 'rigid', 'trial'))
          .reduce(better),
      );
      return trial.track(preferFaceUp(faceUp, faceDown).global, settings.model);
    });
  }

  private async searchFully(
    frame: Image,
    { track }: Trial,
    settings: FitSettings,
    mirror: boolean = false,
  ): Promise<Fit> {
    const { model, similarity, monitor } = settings;
    const pair = { template: frame, reference: this.image };
    const { affine } = await alignGlobally(pair, model, { similarity, mirror, prepared: this.prepared() }, monitor);
    return track(affine, model);
  }

  private trying(frame: Image, work: (trial: Trial) => Promise<Fit>): Promise<Fit> {
    return withScopeAsync((scope) => {
      const [source, small] = [trackable(scope, frame), thumbnailOf(frame, this.thumbnail.grid)];
      const matchAt = (affine: Affine): number => matchOf(this.thumbnail, small, { affine });
      const track: Trial['track'] = (start, model, effort) => {
        const { affine, converged } = this.tracker().track(source, start, model, effort);
        return { global: affine, match: matchAt(affine), converged };
      };
      return work({ source, small, matchAt, track });
    });
  }
}

export async function withReference<Result>(
  image: Image,
  work: (reference: Reference) => Promise<Result>,
): Promise<Result> {
  const reference = new Reference(image);
  try {
    return await work(reference);
  } finally {
    reference.release();
  }
}
