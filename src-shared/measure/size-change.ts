// What regions and labels share: a piece of one image, and what becomes of it in the other.
import type { Grid } from '../../src-solver/image/grid.js';
import { invert } from '../../src-solver/image/matrix.js';
import { jacobianOfField, registrationOf } from '../view/scene/motion.js';
import { type PointMap, type Sampler, fieldMap, linearSampler } from '../view/sampling/sampling.js';
import { type Space, type Study, lengthUnit } from '../view/study.js';
import { doubtSampler } from './doubt.js';
import type { SizeChange, SizeUnit } from './measurements.js';

/** φ from the reference, φ⁻¹ from the template. */
export function mapFrom(study: Study, space: Space): PointMap {
  const { transform } = registrationOf(study);
  const { matrix } = transform.global;
  return space === 'reference' ? fieldMap(transform.field(), matrix) : fieldMap(transform.inverse(), invert(matrix));
}

/** The determinant of that map. */
export function growthFrom(study: Study, space: Space): Sampler {
  const { transform } = registrationOf(study);
  return linearSampler(space === 'reference' ? transform.jacobian() : jacobianOfField(transform.inverse()));
}

export function doubtFrom(study: Study, space: Space): Sampler | undefined {
  return doubtSampler(study, space === 'template' ? mapFrom(study, space) : undefined);
}

export function sizeUnit(grid: Grid): SizeUnit {
  return grid.size.length === 3 ? 'mL' : `${lengthUnit(grid)}²`;
}

/** The size of one voxel in `sizeUnit`s. */
export function voxelSize({ spacing }: Grid): number {
  return spacing[0] * spacing[1] * (spacing.length === 3 ? spacing[2] / 1000 : 1);
}

export class SizeTally {
  private here = 0;
  private there = 0;
  private folded = 0;
  private doubtful?: number;
  private muSum = 0;
  private muWeight = 0;
  private readonly space: Space;

  constructor(space: Space) {
    this.space = space;
  }

  /** `doubt` is 1 or 0, as `doubtFrom` gives it. */
  add(size: number, growth: number, doubt?: number): void {
    if (doubt !== undefined) this.doubtful = (this.doubtful ?? 0) + size * doubt;
    this.here += size;
    this.there += size * growth;
    if (growth <= 0) {
      this.folded += size;
      return;
    }
    const inReference = this.space === 'reference';
    const weight = inReference ? size : size * growth;
    this.muSum += (inReference ? weight : -weight) * Math.log10(growth);
    this.muWeight += weight;
  }

  foldedShare(): number {
    return this.here > 0 ? this.folded / this.here : 0;
  }

  change(): SizeChange {
    const [sizeBefore, sizeAfter] = this.space === 'template' ? [this.here, this.there] : [this.there, this.here];
    const meanMu = this.muWeight > 0 ? this.muSum / this.muWeight : undefined;
    return { sizeBefore, sizeAfter, meanMu, doubtfulShare: this.doubtful && this.doubtful / this.here };
  }
}
