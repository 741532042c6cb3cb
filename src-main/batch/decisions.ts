// Decisions on a subject's changes are kept in its own changes.csv, so they travel with the cohort's results.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Decisions, changeRows, withDecisions } from '../../src-solver/methods/change/changes.js';
import { writeAtomically } from '../io/files/atomic.js';
import { readSummary } from '../results/summary.js';
import { formatCsv } from '../tables/csv.js';
import { readTable } from '../tables/read-table.js';

const CHANGES_FILE = 'changes.csv';

export async function readDecisions(result: string): Promise<Decisions> {
  if (!existsSync(join(result, CHANGES_FILE))) return [];
  const table = await readTable(join(result, CHANGES_FILE), { required: ['decision'] });
  const cells = table.rows.map((row) => row[table.column('decision')]);
  return cells.map((cell) => (cell === 'kept' || cell === 'dismissed' ? cell : null));
}

export async function writeDecisions(result: string, decisions: Decisions): Promise<void> {
  const report = withDecisions(await readSummary(result), decisions);
  await writeAtomically(join(result, CHANGES_FILE), formatCsv(changeRows(report)));
}
