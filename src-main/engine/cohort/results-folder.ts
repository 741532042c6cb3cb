// A cohort's results are what its folder holds, whether the app or `mongereg batch` wrote it.
import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { CohortResults, PairLabel, PairOutcome } from '../../../src-shared/protocol/cohort.js';
import type { RegistrationOptions } from '../../../src-solver/contract/options.js';
import { DEFAULT_OPTIONS } from '../../../src-solver/methods/schema.js';
import { readAtlasReport } from '../../atlas/atlas-folder.js';
import {
  GROUP_FOLDER,
  type Pair,
  type PairFiles,
  SUMMARY_FILE,
  VOLUMES_FILE,
  failure,
  statePath,
} from '../../batch/batch.js';
import { GROUP_FILES, type GroupReport } from '../../batch/group-files.js';
import { idFault } from '../../batch/ids.js';
import { outcomeOf, readState } from '../../batch/records.js';
import { NOT_REACHED, summaryRows } from '../../batch/summary.js';
import { writeAtomically } from '../../io/files/atomic.js';
import { hashFiles } from '../../results/inputs.js';
import { readSummary } from '../../results/summary.js';
import { readTable } from '../../tables/read-table.js';

/** What the app notes beside a batch's own books, so that a cohort can be reopened and resumed from its folder alone. */
export interface Journal {
  options: RegistrationOptions;
  smoothingMm: number;
  /** Their paths lead from the folder. Temporary copies have none. */
  pairs: Pair[];
  /** Each pair that has ended, with its error if it failed. summary.csv says the same, but a kill leaves none. */
  ended: [id: string, error?: string][];
  /** Set once the run is through. */
  notes?: string[];
  /** The hash of the summary.csv that it left, which tells whether another program has run there since. */
  summary?: string;
}

const journalPath = (folder: string): string => statePath(folder, 'app.json');
const hashSummary = (folder: string): Promise<string | undefined> =>
  hashFiles([join(folder, SUMMARY_FILE)]).catch(() => undefined);

function withPaths({ files, initial, ...label }: Pair, convert: (path: string) => string): Pair {
  const converted = Object.entries(files).map(([role, path]) => [role, path && convert(path)]);
  const starts = initial?.map((source) => ({ ...source, path: convert(source.path) }));
  return { ...label, files: Object.fromEntries(converted) as PairFiles, initial: starts };
}

export function withoutFiles({ id, group, template, reference }: PairLabel): Pair {
  return { id, group, template, reference, files: { template: '', reference: '' } };
}

export async function writeJournal(folder: string, journal: Journal, isOver: boolean): Promise<void> {
  const pairs = journal.pairs.map((pair) => withPaths(pair, (path) => relative(folder, path)));
  const summary = isOver ? await hashSummary(folder) : undefined;
  await writeAtomically(journalPath(folder), JSON.stringify({ ...journal, pairs, summary }));
}

/** For a folder that the command line wrote last. */
async function journalOfSummary(folder: string): Promise<Partial<Journal>> {
  const table = await readTable(join(folder, SUMMARY_FILE), { required: ['id', 'status', 'template', 'reference'] });
  const rows = table.rows.map((cells) => {
    const names = ['id', 'group', 'template', 'reference', 'error'];
    // A cell that a spreadsheet would run was written with an apostrophe in front.
    const [id, group, template, reference, error] = names.map((name) =>
      cells[table.column(name)]?.replace(/^'(?=[=+@-])/, ''),
    );
    return { id, group: group || undefined, template, reference, error: error || undefined };
  });
  const ended = rows.filter(({ error }) => error !== NOT_REACHED);
  return {
    pairs: rows.map(withoutFiles),
    ended: ended.map(({ id, error }) => [id, error]),
    notes: ended.length === rows.length ? [] : undefined,
  };
}

export async function readJournal(folder: string): Promise<Partial<Journal> & Pick<Journal, 'pairs' | 'ended'>> {
  const [own, summary] = [await readState<Journal>(journalPath(folder)), await hashSummary(folder)];
  const isOwn = own && (!summary || !own.summary || own.summary === summary);
  const { pairs = [], ended = [], ...rest } = isOwn ? own : summary ? await journalOfSummary(folder) : {};
  const usable = pairs.filter(({ id }) => id && !idFault(id));
  return { ...rest, ended, pairs: usable.map((pair) => withPaths(pair, (path) => resolve(folder, path))) };
}

export function isCohortFolder(folder: string): boolean {
  return existsSync(statePath(folder)) || [SUMMARY_FILE, GROUP_FOLDER].every((name) => existsSync(join(folder, name)));
}

export async function readCohortResults(folder: string): Promise<CohortResults> {
  const journal = await readJournal(folder);
  const [outcomes, ended] = [new Map<string, PairOutcome>(), new Map(journal.ended.map(([id, error]) => [id, error]))];
  let { options } = journal;
  for (const { id } of journal.pairs.filter((pair) => ended.has(pair.id))) {
    try {
      if (ended.get(id)) throw new Error(ended.get(id));
      const summary = await readSummary(join(folder, id));
      // An earlier release did not have all of today's options.
      options ??= { ...DEFAULT_OPTIONS, ...summary.options };
      outcomes.set(id, outcomeOf(summary));
    } catch (error) {
      outcomes.set(id, failure((error as Error).message.replaceAll(join(folder, id), id)));
    }
  }
  const isComplete = journal.notes !== undefined;
  const report = isComplete ? await readState<GroupReport>(join(folder, GROUP_FOLDER, GROUP_FILES.report)) : undefined;
  const scores = new Map(report?.members.map((member) => [member.id, member.scores]));
  const atlas = isComplete ? await readAtlasReport(folder) : undefined;
  const rows = summaryRows(journal.pairs, outcomes, atlas?.leftOut).filter(({ id }) => outcomes.has(id));
  return {
    rows: rows.map((row) => ({ ...row, scores: scores.get(row.id) })),
    group: report && {
      subjects: report.subjects,
      unit: report.unit,
      comparison: report.comparison,
      modes: report.modes,
    },
    notes: [...new Set([...(journal.notes ?? []), ...(report?.notes ?? [])])],
    isComplete,
    atlas,
    hasVolumes: isComplete && existsSync(join(folder, VOLUMES_FILE)),
    options,
    smoothingMm: journal.smoothingMm ?? report?.settings.smoothingMm ?? 0,
  };
}
