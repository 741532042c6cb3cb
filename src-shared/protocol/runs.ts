import type { RegistrationOptions } from '../../src-solver/options.js';
import type { LandmarkPair, Progress, Report } from '../../src-solver/registration.js';
import type { ImageId, ImageInfo, Roles } from './images.js';

/** Names a registration that the engine holds. */
export type RunId = string;

export interface RunInputs {
  template: ImageId;
  reference: ImageId;
  templateMask?: ImageId;
  referenceMask?: ImageId;
  /** Only those that are to guide the alignment. */
  landmarks?: readonly LandmarkPair[];
}

export interface RegisterRequest {
  inputs: RunInputs;
  options: Partial<RegistrationOptions>;
  /** A run to start from. It is ignored unless it had the same images. */
  previous?: RunId;
}

export interface RunInfo {
  id: RunId;
  inputs: RunInputs;
  /** As asked for; the report has `auto` resolved. */
  options: RegistrationOptions;
  report: Report;
  seconds: number;
}

export type RegisterEvent =
  | { kind: 'progress'; progress: Progress }
  /** The map so far. Views take `preview` as their run until the call ends. */
  | { kind: 'level'; preview: RunId };

export interface ProjectRequest {
  images: Roles<ImageId>;
  runs: RunId[];
  /** Whatever else the page wants back: settings, landmarks, measurements, panes. Ids in it stay valid. */
  workspace: unknown;
}

export interface OpenedProject {
  images: Roles<ImageInfo>;
  runs: RunInfo[];
  /** As it was saved. It comes from a file, so check it. */
  workspace: unknown;
}
