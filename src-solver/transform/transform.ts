import type { Grid } from '../image/grid.js';
import type { Image } from '../image/image.js';
import type { Affine } from '../image/matrix.js';
import type { Chain } from './chain.js';

/** The map x ↦ x + d(x), sampled on a grid. */
export interface DisplacementField {
  readonly grid: Grid;
  /** d along each world axis (not each grid axis), in LPS millimetres. */
  readonly components: readonly Float32Array[];
}

/**
 * φ takes a point of the reference to the matching point of the template: warped(x) = template(φ(x)).
 * The chain is the map. Each function samples it on a whole grid at first use, and keeps what it made.
 */
export interface Transform {
  /** Matrices, B-splines and fields, as they were found or given. */
  readonly chain: Chain;
  /** Where the chain is one field that was sampled from a B-spline: the same map as that B-spline, which is far smaller. */
  spline?(): Chain;
  /** The translation, rigid or affine part of φ, in world coordinates. The non-rigid part is φ(x) − global(x). */
  readonly global: Affine;
  readonly referenceGrid: Grid;
  readonly templateGrid: Grid;
  /** Set after a run on reduced images: the functions then give the reduced grids. `fieldSource` gives the whole ones. */
  readonly isCoarse?: boolean;
  /** φ on the reference's grid. */
  field(): DisplacementField;
  /** φ⁻¹ on the template's grid. */
  inverse(): DisplacementField;
  /** The volume ratio on the reference's grid: det Dφ, or −det Dφ if φ mirrors. It is positive but at a fold. */
  jacobian(): Image;
}
