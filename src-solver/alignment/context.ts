// What all stages of one alignment share: both images at any level, the landmarks and the progress.
import { InputError } from '../support/errors.js';
import type { Grid } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { type Affine, product } from '../image/matrix.js';
import type { Scope } from '../kernels/memory.js';
import type { ImagePair, Iteration, LandmarkPair, Monitor } from '../contract/registration.js';
import { checkLandmarks } from './metric/landmarks.js';
import { type Focus, createLevel, extentMm, magnification, spacingFor } from './pyramid/level.js';
import { Metric } from './metric/metric.js';
import type { Step } from '../numerics/lbfgs.js';
import { type PreparedImage, type PreparedImages, prepareImage, withoutSharedBlank } from './pyramid/prepared.js';
import type { Sources } from './pyramid/source.js';

/** When a subject fills only a part of the reference, a level of the reference may be this many times larger. */
const LARGEST_EXCESS = 8;
/**
 * The share of two blanks' outlines that must coincide for them to count as wiped. A subject that deforms may keep most
 * of its outline still, and the rest is then what tells of the change.
 */
const SHARED_OUTLINE = { global: 0.33, deforming: 0.95 };

export class AlignmentContext {
  readonly dimensions: number;
  readonly iterations: Iteration[] = [];
  private level = -1;
  private fraction = 0;

  /** All of the reference, of which the sources may hold only a part. */
  readonly referenceGrid: Grid;

  /** @param view How much of each image is compared: all, all but the reference's blank margins, or the subjects. */
  constructor(
    private readonly scope: Scope,
    public images: PreparedImages,
    private readonly view: 'whole' | 'trimmed' | 'subjects',
    readonly landmarks: readonly LandmarkPair[],
    readonly monitor: Monitor,
  ) {
    this.referenceGrid = images.reference.image.grid;
    this.dimensions = this.referenceGrid.size.length;
  }

  get sources(): Sources {
    const { template, reference } = this.images;
    if (this.view === 'subjects') return { template: template.subject, reference: reference.subject };
    return { template: template.whole, reference: this.view === 'trimmed' ? reference.trimmed() : reference.whole };
  }

  /** The same context on the subjects alone, for the search. */
  onSubjects(): AlignmentContext {
    return new AlignmentContext(this.scope, this.images, 'subjects', this.landmarks, this.monitor);
  }

  /** The same context with template and reference exchanged. It reports no progress. */
  reversed(): AlignmentContext {
    const images = { template: this.images.reference, reference: this.images.template };
    const landmarks = this.landmarks.map((pair) => ({ template: pair.reference, reference: pair.template }));
    return new AlignmentContext(this.scope, images, this.view, landmarks, { checkpoint: this.monitor.checkpoint });
  }

  /** From now on, one of the images counts only inside a mask, or holds no values where it is wiped. */
  confine(role: keyof PreparedImages, { mask, wiped }: { mask?: Image; wiped?: Uint8Array }): void {
    this.images = { ...this.images, [role]: prepareImage(this.scope, this.images[role].image, mask, role, wiped) };
  }

  /** The spacing at which the smaller subject has about this many voxels. */
  spacingFor(voxels: number): number {
    const [template, reference] = [this.images.template.subject, this.images.reference.subject];
    const smaller = product(extentMm(template.grid)) < product(extentMm(reference.grid)) ? template : reference;
    return Math.max(spacingFor(smaller.grid, voxels), spacingFor(this.sources.reference.grid, LARGEST_EXCESS * voxels));
  }

  /** Spacings that halve, from about `coarsestMm` down to the detail that both images have or that `mostVoxels` allow. */
  spacings(coarsestMm: number, mostVoxels: number, affine: Affine): number[] {
    const { template, reference } = this.sources;
    const finest = Math.max(
      spacingFor(reference.grid, mostVoxels),
      Math.min(...template.grid.spacing) / magnification(affine) / 1.5,
    );
    const halvings = Math.max(0, Math.round(Math.log2(coarsestMm / finest)));
    return Array.from({ length: halvings + 1 }, (_, level) => finest * 2 ** (halvings - level));
  }

  /** Both images at one spacing, as measured in the reference. */
  metric(scope: Scope, spacingMm: number, affine?: Affine, focus?: Focus): Metric {
    const { template, reference } = this.sources;
    const templateMm = spacingMm * (affine ? magnification(affine) : 1);
    return new Metric(
      scope,
      createLevel(scope, reference, spacingMm, focus),
      createLevel(scope, template, templateMm, focus),
    );
  }

  async advance(stage: string, fraction: number, iteration?: Iteration): Promise<void> {
    this.fraction = Math.max(this.fraction, fraction);
    this.monitor.onProgress?.({ stage, fraction: this.fraction, iteration });
    await this.monitor.checkpoint?.();
  }

  /** Begins a level that takes the progress up to `until`, and returns what records its steps. */
  nextLevel(stage: string, until: number): (step: Step) => Promise<void> {
    const level = ++this.level;
    return ({ residual, cuts }) => {
      const iteration = { level, residual, damping: 0, cycles: cuts + 1 };
      this.iterations.push(iteration);
      return this.advance(stage, this.fraction + 0.08 * (until - this.fraction), iteration);
    };
  }
}

export interface ContextSettings {
  monitor?: Monitor;
  /** Whether to leave out the reference's blank margins, so that a deformation spends its voxels on the rest. */
  trim?: boolean;
  /** It is used only if it was made from the pair's own reference and mask. */
  prepared?: PreparedImage;
}

export function createContext(
  scope: Scope,
  pair: ImagePair,
  { monitor = {}, trim = false, prepared }: ContextSettings = {},
): AlignmentContext {
  const { landmarks = [] } = pair;
  const dimensions = pair.reference.grid.size.length;
  if (pair.template.grid.size.length !== dimensions)
    throw new InputError('A 2D image cannot be aligned with a 3D one.');
  checkLandmarks(landmarks, dimensions);
  const template = prepareImage(scope, pair.template, pair.templateMask, 'template');
  const reference =
    prepared?.image === pair.reference && prepared.mask === pair.referenceMask
      ? prepared
      : prepareImage(scope, pair.reference, pair.referenceMask, 'reference');
  const images = withoutSharedBlank(scope, { template, reference }, SHARED_OUTLINE[trim ? 'deforming' : 'global']);
  return new AlignmentContext(scope, images, trim ? 'trimmed' : 'whole', landmarks, monitor);
}
