import type { Image } from '../image/image.js';
import type { DensityKind } from './options.js';
import type { Report } from './registration.js';

/** mass = max(0, sign · (value − zero)) */
export interface MassScale {
  zero: number;
  sign: 1 | -1;
}

export interface Mass extends MassScale {
  kind: DensityKind;
  image: Image;
  sum: number;
  /** The density of bright tissue: the 99th percentile, unless the tissue is too sparse to reach it. */
  typical: number;
  /** How many isolated spikes were levelled. */
  hotPixels: number;
}

export interface Masses {
  template: Mass;
  reference: Mass;
  density: Report['density'];
  /** The template's total over the reference's. */
  ratio: number;
}
