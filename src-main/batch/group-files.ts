// The folder of group results.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { GroupSummary } from '../../src-shared/protocol/cohort.js';
import type { GroupComparison } from '../../src-solver/workflows/statistics/comparison.js';
import type { GroupAnalysis } from '../../src-solver/workflows/statistics/group-analysis.js';
import type { GroupSettings } from '../../src-solver/workflows/statistics/group-settings.js';
import type { Grid } from '../../src-solver/image/grid.js';
import { writeAtomically } from '../io/files/atomic.js';
import { writeField } from '../io/field.js';
import { writeImage } from '../io/write-image.js';
import { formatJson } from '../results/summary.js';
import { formatCsv } from '../tables/csv.js';

export const GROUP_FILES = {
  /** It comes last and goes first, so it never describes other files than those beside it. */
  report: 'group.json',
  meanMu: 'mean-mu.nii.gz',
  deviationMu: 'sd-mu.nii.gz',
  meanDisplacement: 'mean-displacement.nii.gz',
  difference: 'difference-mu.nii.gz',
  t: 't.nii.gz',
  p: 'p-corrected.nii.gz',
  regions: 'regions.csv',
  scores: 'scores.csv',
} as const;

/** Modes count from 1. */
export function modeFile(mode: number): string {
  return `mode-${mode}.nii.gz`;
}

/** group.json. */
export interface GroupReport extends GroupSummary {
  /** A hash of the subjects' results, their groups and the settings. */
  basis: string;
  settings: GroupSettings;
  members: { id: string; group?: string; scores: number[] }[];
  notes: string[];
}

function filesOf({ comparison, modes }: GroupReport): string[] {
  const { meanMu, deviationMu, meanDisplacement, difference, t, p, regions, scores } = GROUP_FILES;
  return [
    meanMu,
    deviationMu,
    meanDisplacement,
    ...(comparison ? [difference, t, p, regions] : []),
    ...(modes.length > 0 ? [scores, ...modes.map((_, mode) => modeFile(mode + 1))] : []),
  ];
}

export function hasGroupFiles(folder: string, report: GroupReport): boolean {
  return filesOf(report).every((name) => existsSync(join(folder, name)));
}

/** Leaves whatever else the user keeps there. */
export function removeGroupFiles(folder: string): void {
  if (!existsSync(folder)) return;
  const modes = readdirSync(folder).filter((name) => name === modeFile(Number(/\d+/.exec(name))));
  for (const name of [...Object.values(GROUP_FILES), ...modes]) rmSync(join(folder, name), { force: true });
}

async function writeComparison(folder: string, grid: Grid, comparison: GroupComparison): Promise<void> {
  for (const map of ['difference', 't', 'p'] as const) {
    await writeImage(join(folder, GROUP_FILES[map]), { grid, data: comparison[map] });
  }
  const header = ['x', 'y', 'z'].slice(0, grid.size.length).concat('voxels', 'size', 'peak_t', 'p', 'mean_difference');
  const rows = comparison.regions.map((one) => [
    ...one.peak,
    one.voxels,
    one.size,
    one.peakT,
    one.p,
    one.meanDifference,
  ]);
  await writeAtomically(join(folder, GROUP_FILES.regions), formatCsv([header, ...rows]));
}

async function writeModes(folder: string, modes: GroupAnalysis['modes'], { members }: GroupReport): Promise<void> {
  for (const [mode, { field }] of modes.entries()) await writeField(join(folder, modeFile(mode + 1)), field);
  const header = ['id', 'group', ...modes.map((_, mode) => `mode_${mode + 1}`)];
  const rows = members.map(({ id, group, scores }) => [id, group, ...scores]);
  await writeAtomically(join(folder, GROUP_FILES.scores), formatCsv([header, ...rows]));
}

export async function writeGroupFiles(folder: string, analysis: GroupAnalysis, report: GroupReport): Promise<void> {
  await writeImage(join(folder, GROUP_FILES.meanMu), analysis.meanMu);
  await writeImage(join(folder, GROUP_FILES.deviationMu), analysis.deviationMu);
  await writeField(join(folder, GROUP_FILES.meanDisplacement), analysis.meanDisplacement);
  if (analysis.comparison) await writeComparison(folder, analysis.meanMu.grid, analysis.comparison);
  if (analysis.modes.length > 0) await writeModes(folder, analysis.modes, report);
  await writeAtomically(join(folder, GROUP_FILES.report), formatJson(report));
}
