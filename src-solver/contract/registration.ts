// What goes into a registration and what comes out, whichever method runs.
import type { Change, ChosenModel, DistortionReport } from './method-reports.js';
import type { WorldPoint } from '../image/grid.js';
import type { Image } from '../image/image.js';
import type { Affine, Vector } from '../image/matrix.js';
import type { DensityKind, MethodName, RegistrationOptions } from './options.js';
import type { SlabSource } from '../image/slabs.js';
import type { Chain } from '../transform/chain.js';
import type { DisplacementField, Transform } from '../transform/transform.js';

export interface LandmarkPair {
  template: WorldPoint;
  reference: WorldPoint;
}

/** A map that was not solved for here: another program's, an earlier result, or a placement by hand. */
export interface GivenTransform {
  /** What messages call it, usually its file's name. */
  name: string;
  chain: Chain;
  /** Set for a result of transport. */
  conservesMass?: boolean;
}

/** What the given transforms in a result are, taken together. */
export interface ChainSummary {
  names: string[];
  global: 'Translation' | 'Rigid' | 'Affine';
  deforms: boolean;
  conservesMass: boolean;
}

export interface ImagePair {
  template: Image;
  reference: Image;
  /** Non-zero where the image counts. A mask may lie on a grid of its own. */
  templateMask?: Image;
  referenceMask?: Image;
  /** Known matches that guide rigid, affine and anatomical alignment. */
  landmarks?: readonly LandmarkPair[];
  /** The map to start from. A point of the reference goes through these in order. */
  initial?: readonly GivenTransform[];
}

export interface Iteration {
  /** Counts up from 0, the coarsest. */
  level: number;
  residual: number;
  damping: number;
  cycles: number;
}

export interface Progress {
  /** What is being done, in a few plain words. */
  stage: string;
  /** An estimate from 0 to 1 that never falls. */
  fraction: number;
  iteration?: Iteration;
}

/** How a caller follows and stops a long computation. */
export interface Monitor {
  onProgress?(progress: Progress): void;
  /** After each level but the last: the map so far, on a coarse grid over the reference. */
  onLevel?(field: DisplacementField): void;
  /** Awaited several times a second. It lets the caller's event loop turn, and throws `CancelledError` to stop. */
  checkpoint?(): Promise<void>;
}

export type WarningCode =
  | 'input'
  | 'missing-values'
  | 'coarser-grid'
  | 'not-converged'
  | 'folded'
  | 'poor-match'
  // The check
  | 'doubtful-map'
  | 'not-anatomical'
  | 'not-checked'
  // Transport
  | 'map-jumps'
  | 'mass-differs'
  | 'tissue-at-border'
  | 'looks-rotated'
  | 'contrast-differs'
  | 'shading'
  // Statistics
  | 'left-out'
  | 'weak-design'
  | 'not-predicted'
  // Change
  | 'no-mask'
  // Echo-planar distortion
  | 'phase-encoding'
  | 'same-encoding';

export interface Warning {
  code: WarningCode;
  /** The finding and its remedy, in plain sentences. */
  message: string;
  /** Options that a front end can offer in one click. */
  remedy?: Partial<RegistrationOptions>;
}

/** The figures of a registration, as plain data. */
export interface Report {
  method: MethodName;
  /** With `auto` replaced by what was chosen. */
  options: RegistrationOptions;
  converged: boolean;
  residual: number;
  iterations: Iteration[];
  /** Millimetres: how far the global part of φ moves the centre of the reference. */
  translation: Vector;
  /** The global part of φ. */
  global: Affine;
  /** Millimetres. After plain transport, the distance between the two masses. After any other run, `rmsDisplacement`. */
  wasserstein: number;
  /** Millimetres: the root mean square of d, weighted by the reference's mass. An older stored result lacks it. */
  rmsDisplacement?: number;
  /** The template's total mass over the reference's, before they are made equal. */
  massRatio: number;
  largestDisplacement: number;
  /** The share of the reference's voxels where det Dφ ≤ 0. */
  foldedShare: number;
  /** What counted as mass in each image. */
  density: { template: DensityKind; reference: DensityKind };
  /** The value that has no mass in each image. An older stored result lacks it. */
  background?: { template: number; reference: number };
  similarity?: { measure: 'correlation' | 'mutual-information'; before: number; after: number };
  /** Set where φ includes given transforms. */
  chain?: ChainSummary;
  warnings: Warning[];

  /** The share of the subject whose doubt is 0.5 or more. Absent if the map was not checked. */
  doubtfulShare?: number;
  /** In the reference: the heart of the worst doubtful place, if there is one. */
  worstDoubt?: WorldPoint;
  /** Millimetres: the check takes two points that are nearer than this for the same spot. */
  doubtTolerance?: number;

  /** Of transport: the share of the solver's voxels that used a wide stencil. */
  wideStencilShare?: number;
  /** Of anatomical alignment. */
  deformation?: ChosenModel;
  /** Of symmetric alignment, in mm: the median by which a point misses itself, taken there by one fit and back by the other. */
  oneWayGap?: number;
  /** Of the change method: those that stand out from the noise, the surest first. */
  changes?: Change[];
  /** The standard deviation of gain and loss where nothing changed, in the reference's units. */
  changeNoise?: number;
  distortion?: DistortionReport;
}

/** The images that only some results have. The `NamedMap` of each says what it holds. */
export type MapName =
  | 'doubt'
  | 'transported'
  | 'change'
  | 'shift'
  | 'fieldmap'
  | 'corrected'
  | 'corrected-template'
  | 'corrected-reference';

export type Maps = { [Name in MapName]?: () => Image };

/** How a run on reduced images was solved, and how its maps are carried to the reference's own grid. */
export interface Reduction {
  /** How many voxels each reduced image has along each axis. */
  sizes: { template: Vector; reference: Vector };
  /** The reduced images. */
  pair(): ImagePair;
  /** On their grids. */
  registration: Registration;
  sources: { [Name in MapName | 'warped' | 'jacobian']?: () => SlabSource };
}

/** The images lie on the reference's grid. Those behind a function are computed at first use. */
export interface Registration extends Maps {
  transform: Transform;
  report: Report;
  /** template(φ(x)), in the template's units. */
  warped(): Image;
  /** Set for a run on reduced images. Its maps then lie on the reduced grid, and `mapSource` enlarges them. */
  reduction?: Reduction;
  /** What its method left for a later run to start from. It is never stored. */
  memo?: unknown;
}
