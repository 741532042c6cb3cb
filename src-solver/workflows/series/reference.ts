// An image that frames are aligned to, prepared once for all of them.
import { type PreparedImage, alignGlobally, prepareReference, refineGlobally } from '../../alignment/index.js';
import type { RegistrationOptions } from '../../contract/options.js';
import type { Monitor } from '../../contract/registration.js';
import type { Image } from '../../image/image.js';
import type { Affine } from '../../image/matrix.js';
import { statisticsOf } from '../../image/statistics.js';
import { Scope } from '../../kernels/memory.js';
import { lazy } from '../../support/lazy.js';
import { type Pull, type Thumbnail, matchOf, thumbnailOf, withBestShift } from './thumbnail.js';

/** Shares of the usual match. Below the first a frame may have jumped, and below the second it is searched for. */
const JUMPED = 0.8;
const LOST = 0.5;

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

export function isBlank({ data }: Image): boolean {
  const { min, max } = statisticsOf(data);
  return !(max > min);
}

/** It holds kernel memory until it is released. */
export class Reference {
  readonly thumbnail: Thumbnail;
  readonly prepared: () => PreparedImage;
  private readonly scope = new Scope();

  constructor(readonly image: Image) {
    this.thumbnail = thumbnailOf(image);
    this.prepared = lazy(() => prepareReference(this.scope, image));
  }

  release(): void {
    this.scope.release();
  }

  matchOf(frame: Image, pull: Pull): number {
    return matchOf(this.thumbnail, thumbnailOf(frame, this.thumbnail.grid), pull);
  }

  /** Refines a map that is probably close, such as the neighbour's, and looks further only if that fits badly. */
  async fit(frame: Image, start: Affine, { model, similarity, usual, monitor }: FitSettings): Promise<Fit> {
    const [pair, prepared] = [{ template: frame, reference: this.image }, this.prepared()];
    const small = thumbnailOf(frame, this.thumbnail.grid);
    const matchAt = (affine: Affine): number => matchOf(this.thumbnail, small, { affine });
    const judged = ({ affine, converged }: { affine: Affine; converged: boolean }): Fit => ({
      global: affine,
      match: matchAt(affine),
      converged,
    });
    const mayHaveJumped = usual === undefined || matchAt(start) < JUMPED * usual;
    const shifted = mayHaveJumped ? withBestShift(this.thumbnail, small, start) : start;
    const nearer = mayHaveJumped && matchAt(shifted) > matchAt(start) ? shifted : start;
    const near = judged(await refineGlobally(pair, { model, similarity, prepared, start: nearer }, monitor));
    if (usual === undefined || near.match >= LOST * usual) return near;
    const found = judged(await alignGlobally(pair, model, { similarity: 'auto', prepared }, monitor));
    return found.match > near.match ? found : near;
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
