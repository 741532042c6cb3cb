// What a method's numerics are given, and what they hand back.
import type { Image } from '../image/image.js';
import type { Affine } from '../image/matrix.js';
import type { Scope } from '../kernels/memory.js';
import type { Transform } from '../transform/transform.js';
import type { Examination } from './check.js';
import type { RegistrationOptions } from './options.js';
import type { ImagePair, Maps, Monitor, Report } from './registration.js';

export interface RunContext {
  monitor: Monitor;
  /** A map from the reference to the template. Refine it, do not search afresh, and include it in the result. */
  start?: Affine;
  /** The most voxels that there is memory to solve on. */
  workingLimit?: number;
  /** What the method's `prepare` made of this reference, if it has many templates. */
  prepared?: unknown;
  /** Set if a later run may start from this one. `memo` is what the method's last run left. */
  warmStart?: { memo?: unknown };
}

/** The part of the report that a method fills in. `options` holds only those that it chose from the images. */
export type Findings = Pick<Report, 'converged' | 'residual' | 'iterations' | 'warnings'> &
  Partial<Omit<Report, 'options'>> & { options?: Partial<RegistrationOptions> };

export interface Solution {
  transform: Transform;
  /** Those of the method's declared maps that this run has. */
  maps?: Maps;
  findings: Findings;
  /** If the method needed its own check, and so has made it already. */
  examination?: Examination;
  /** How the given pair's values are read as mass, if the method has had to find that out. */
  massReading?: Pick<Report, 'density' | 'background'>;
  memo?: unknown;
}

/** Does once what the runs of every template onto one reference share. The scope lasts until the last has ended. */
export type Prepare = (
  reference: Image,
  mask: Image | undefined,
  options: RegistrationOptions,
  scope: Scope,
) => unknown;

export type Solve = (pair: ImagePair, options: RegistrationOptions, context: RunContext) => Promise<Solution>;
