import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { Warning } from '../../src-solver/contract/registration.js';
import type { Round } from '../../src-solver/workflows/atlas/schedule.js';
import type { LeftOut } from '../../src-solver/workflows/fusion/members.js';
import type { SizeUnit } from '../measure/measurements.js';

/** atlas.json. */
export interface AtlasReport {
  software: string;
  command?: readonly string[];
  method: Round['method'];
  /** How many were averaged. */
  subjects: number;
  hasLabels: boolean;
  leftOut: LeftOut[];
  rounds: Round[];
  /** In voxels: what is left of it in the subjects' results. Absent if their displacements were not saved. */
  meanDeformation?: number;
  warnings: Warning[];
}

export interface LabelVolume {
  label: number;
  name?: string;
  volume: number;
  voxels: number;
  /** The mean over its voxels. */
  confidence?: number;
}

/** The result.json of `label`. */
export interface LabelReport {
  method: RegistrationOptions['method'];
  options: RegistrationOptions;
  /** `vote` gives every atlas one weight. */
  fusion: 'joint' | 'vote';
  /** Whether most of the registrations did. */
  converged: boolean;
  /** The ids of those that took part. */
  atlases: string[];
  leftOut: LeftOut[];
  warnings: Warning[];
  unit: SizeUnit;
  /** Of every label that any atlas has. */
  volumes: LabelVolume[];
}

/** One label of one subject, as in a batch's volumes.csv. */
export interface VolumeRow {
  label: number;
  name?: string;
  /** In the subject: of its own label, or if it has no labels, of the reference's label as the map carries it there. */
  volume: number;
  /** The latter, wherever the reference has labels. */
  mapped?: number;
  unit: SizeUnit;
  dice?: number;
}

export interface SubjectVolumes {
  id: string;
  rows: VolumeRow[];
}

export interface LabelledImage {
  id: string;
  name: string;
  report: LabelReport;
}
