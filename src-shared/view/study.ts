import type { Grid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import type { Registration } from '../../src-solver/contract/registration.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';

/** Whose coordinates a point, slice or region is in. */
export type Space = (typeof SPACES)[number];

export const SPACES = ['template', 'reference'] as const;

export function otherSpace(space: Space): Space {
  return space === 'template' ? 'reference' : 'template';
}

/** All that views and measurements draw on. Each needs only some of it, and throws `InputError` without that. */
export interface Study {
  template?: Image;
  reference?: Image;
  /** The masks of the registration, outside which nothing counts as mass. */
  templateMask?: Image;
  referenceMask?: Image;
  registration?: Registration;
  /** The map so far, on any grid, while a solve runs. It stands in for an absent registration in views. */
  preview?: DisplacementField;
}

export interface RegisteredStudy extends Study {
  template: Image;
  reference: Image;
  registration: Registration;
}

export type LengthUnit = 'mm' | 'px';

/** A picture without geometry is measured in pixels. */
export function lengthUnit({ size, spacing, origin }: Grid): LengthUnit {
  const plain = size.length === 2 && spacing.every((step) => step === 1) && origin.every((value) => value === 0);
  return plain ? 'px' : 'mm';
}
