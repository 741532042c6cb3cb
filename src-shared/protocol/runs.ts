import type { Affine } from '../../src-solver/image/matrix.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { LandmarkPair, MapName, Progress, Report } from '../../src-solver/contract/registration.js';
import type { ImageId, ImageInfo, Roles } from './images.js';

/** Names a registration that the engine holds. */
export type RunId = string;

/** An earlier run, with the number that the user knows it by, or a matrix from the reference to the template. */
export type RunStart = { run: RunId; number: number } | { placement: Affine };

/** What a result records about a transform that it includes. */
export interface TransformRecord {
  name: string;
  /** Of the file, of the first of `files`, or of the numbers where no file holds them. */
  sha256: string;
  format: string;
  inverse?: boolean;
  /** All that was read, for a result folder or a file that names others. */
  files?: { name: string; sha256: string }[];
  /** The transform itself, if it is a matrix that no file holds. */
  affine?: Affine;
}

export interface RunInputs {
  template: ImageId;
  reference: ImageId;
  templateMask?: ImageId;
  referenceMask?: ImageId;
  /** Only those that are to guide the alignment. */
  landmarks?: readonly LandmarkPair[];
  /** The result includes it. */
  start?: RunStart;
}

export interface RegisterRequest {
  inputs: RunInputs;
  options: Partial<RegistrationOptions>;
  /** A run that may speed the solve up, and changes no result. It is ignored unless it had the same images. */
  previous?: RunId;
}

export interface RunInfo {
  id: RunId;
  inputs: RunInputs;
  /** As asked for; the report has `auto` resolved. */
  options: RegistrationOptions;
  report: Report;
  seconds: number;
  /** Those of its method's maps that it has so far. The engine's store fills this in. */
  maps?: MapName[];
  transforms?: TransformRecord[];
}

export type RegisterEvent =
  | { kind: 'progress'; progress: Progress }
  /** The map so far. Views take `preview` as their run until the call ends. */
  | { kind: 'level'; preview: RunId };

export interface ProjectRequest {
  images: Roles<ImageId>;
  /** Further images that the document holds. */
  others?: ImageId[];
  runs: RunId[];
  /** Whatever else the page wants back: settings, landmarks, measurements, panes. Ids in it stay valid. */
  workspace: unknown;
}

export interface OpenedProject {
  images: Roles<ImageInfo>;
  /** The images that have no role, such as the masks of earlier runs. */
  others?: ImageInfo[];
  runs: RunInfo[];
  /** As it was saved. It comes from a file, so check it. */
  workspace: unknown;
}
