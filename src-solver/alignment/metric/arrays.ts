import type { Layout } from '../pyramid/level.js';

/** The arrays over the reference's level that a measure of similarity works on. */
export interface MetricArrays {
  layout: Layout;
  reference: Float32Array;
  /** The warped template, followed by the channels of its gradient. */
  warped: Float32Array;
  /** How much each voxel counts: both masks, and whether it falls inside the template. */
  weights: Float32Array;
  /** The cost's derivative by each value of the warped template. */
  slopes: Float32Array;
  /** Three channels that anything may overwrite. */
  scratch: Float32Array;
}
