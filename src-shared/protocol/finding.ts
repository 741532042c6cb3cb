import type { Progress } from '../../src-solver/contract/registration.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import type { MorphometrySettings } from '../../src-solver/workflows/morphometry/settings.js';
import type { Finding, Plot, Question } from './stats.js';
import type { Call } from './call.js';
import type { GroupView, SliceChoice } from './cohort.js';
import type { Source, Target } from './files.js';

/** A table with a row for each scan, as it was read. The document keeps it, so that a finding can be made again. */
export interface VariableTable {
  name: string;
  columns: string[];
  rows: string[][];
  lines: number[];
  delimiter: string;
  warnings: string[];
  /** The columns that a question can name. `values` are the first few of those that differ, of `count`. */
  variables: { name: string; isNumeric: boolean; values: string[]; count: number }[];
}

export type Inquiry = Question & Pick<MorphometrySettings, 'smoothingMm' | 'fdr' | 'predict'>;

export interface HeldFinding {
  /** What the other calls know it by. The engine holds the last few. */
  key: string;
  finding: Finding;
  methods: string;
  /** The voxel to show first. */
  foremost: WorldPoint;
}

export interface FindingCalls {
  /** `rows` has the table's row for each of the ids that it names. */
  readVariables: Call<{ source: Source; ids: string[] }, { table: VariableTable; rows: [id: string, row: number][] }>;
  /** Writes the generated cohort into a temporary folder. */
  sampleStudy: Call<object, Record<'manifest' | 'table' | 'reference', Source>>;
  findEffects: Call<{ folder: Target; table: VariableTable; inquiry: Inquiry }, HeldFinding, Progress>;
  renderEffect: Call<{ key: string; kind: 'effect' | 'regions' } & SliceChoice, GroupView>;
  /** The reference, so many standard deviations along the variable. */
  renderAlong: Call<{ key: string; deviations: number } & SliceChoice, GroupView>;
  plotVoxel: Call<{ key: string; at: WorldPoint }, Plot>;
  /** The folder of `mongereg stats`, or only its report. */
  exportFinding: Call<{ key: string; what: 'folder' | 'report'; target: Target }>;
}
