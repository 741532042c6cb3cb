// The contract that every method meets. The page imports descriptions, so only `load` may lead to numerics.
import type { Check } from './check.js';
import type { NamedMap } from './maps.js';
import type { MethodName, OptionSchema, RegistrationOptions } from './options.js';
import type { Presentation } from './presentation.js';
import type { Prepare, Solve } from './solve.js';

/** What kind of map a method gives, which may depend on its options. */
export interface Traits {
  /** The model of the global part of φ. */
  global: 'Translation' | 'Rigid' | 'Affine';
  /** Whether φ is more than its global part. */
  deforms: boolean;
  /** Whether φ moves mass. Changes of size then follow the mass, not the anatomy. */
  conservesMass: boolean;
  /** Whether landmarks can guide it. */
  guidable: boolean;
  /** Whether it works in a box that holds both images at their true sizes, which must then be alike. */
  enclosesBoth?: boolean;
}

export interface Method {
  name: MethodName;
  /** Methods that share an option share its declaration. */
  options: Partial<OptionSchema>;
  /** What it yields besides the transform, the warped template and the Jacobian. */
  maps: readonly NamedMap[];
  traits(options: RegistrationOptions): Traits;
  presentation: Presentation;
  /** Which given transforms its `run` refines itself. For others it runs on the moved template, and the maps are joined. */
  takesStart?: 'matrix' | 'chain';
  /** Of a series whose frame the user has not chosen, it takes the mean of those like the first. */
  defaultFrame?: 'mean';
  /** About the most kernel memory that a run takes for each voxel of the reference that it uses. */
  bytesPerVoxel: number;
  /** The most voxels that it makes use of. Only with this is it given reduced copies of very large images. */
  usedVoxels?: number;
  /** Imports the numerics. A method that deforms has a check. */
  load(): Promise<{ run: Solve; prepare?: Prepare; check?: Check }>;
}
