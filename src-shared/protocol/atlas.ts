import type { Warning } from '../../src-solver/contract/registration.js';
import type { Round } from '../../src-solver/workflows/atlas/schedule.js';
import type { LeftOut } from '../../src-solver/workflows/fusion/members.js';

/** atlas.json. */
export interface AtlasReport {
  software: string;
  command?: readonly string[];
  method: Round['method'];
  /** How many were averaged. */
  subjects: number;
  leftOut: LeftOut[];
  rounds: Round[];
  /** In voxels: what is left of it in the subjects' results. Absent if their displacements were not saved. */
  meanDeformation?: number;
  warnings: Warning[];
}
