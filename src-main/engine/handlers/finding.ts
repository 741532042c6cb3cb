import { join } from 'node:path';
import type { FindingCalls, VariableTable } from '../../../src-shared/protocol/finding.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { DEFAULT_MORPHOMETRY_SETTINGS } from '../../../src-solver/workflows/morphometry/settings.js';
import { SUMMARY_FILE } from '../../batch/batch.js';
import { digest } from '../../batch/records.js';
import { writeAtomically } from '../../io/files/atomic.js';
import { fillResultFolder } from '../../results/folder/result-folder.js';
import { hashFiles } from '../../results/inputs.js';
import { inTurn } from '../../runtime/in-turn.js';
import { checkpointFor } from '../../runtime/monitor.js';
import { type Analysis, analyse, foremostPoint, plotAt } from '../../stats/analyse.js';
import { groupsIn, holdsNumbers } from '../../stats/columns.js';
import { idColumnOf, matchRows } from '../../stats/match-rows.js';
import { methodsOf } from '../../stats/methods.js';
import { readSubjectTable } from '../../stats/read-design.js';
import { findingReport } from '../../stats/report.js';
import { STUDY_FILES, writeSampleStudy } from '../../stats/sample-study.js';
import { alongView, effectView, regionsView } from '../../stats/views.js';
import { fillWithFinding } from '../../stats/write-stats.js';
import { type Table, tableOf } from '../../tables/read-table.js';
import type { Handlers } from '../context.js';

/** So that one Undo needs no work. */
const FINDINGS_KEPT = 2;
const VALUES_LISTED = 20;
/** A manifest's files are no variables. */
const FILE_COLUMN = /^((template|reference)([ _-]?(mask|labels))?|initial)$/i;

const analyses = new Map<string, Analysis>();

function held(key: string): Analysis {
  const analysis = analyses.get(key);
  if (!analysis) throw new InputError('That finding is no longer held. Run the statistics again.');
  return analysis;
}

function hold(key: string, analysis: Analysis): void {
  analyses.delete(key);
  analyses.set(key, analysis);
  for (const [oldest, { close }] of [...analyses].slice(0, -FINDINGS_KEPT)) {
    analyses.delete(oldest);
    close();
  }
}

function plainTable(table: Table): VariableTable {
  const { name, columns, rows, lines, delimiter, warnings } = table;
  const variables = columns.flatMap((header, column) => {
    const values = groupsIn(table, column);
    if (!header || column === idColumnOf(table) || FILE_COLUMN.test(header) || values.length < 2) return [];
    return {
      name: header,
      isNumeric: holdsNumbers(table, column),
      values: values.slice(0, VALUES_LISTED),
      count: values.length,
    };
  });
  return { name, columns, rows, lines, delimiter, warnings, variables };
}

function wholeTable({ name, columns, rows, lines, delimiter, warnings }: VariableTable): Table {
  const body = rows.map((cells, row) => ({ cells, line: lines[row], unclosedQuote: false }));
  return tableOf({ name, warnings, text: '', plain: false }, columns, body, delimiter);
}

export const handlers: Handlers<FindingCalls> = {
  async readVariables({ source, ids }, { pathOf }) {
    const table = await readSubjectTable(pathOf(source));
    const matches = ids.length > 0 ? matchRows(table, ids).matches : [];
    return { table: plainTable(table), rows: matches.map(({ id, row }) => [id, row]) };
  },

  async sampleStudy(_, { scratchFolder, issue }) {
    const root = await scratchFolder();
    await writeSampleStudy(root);
    const [manifest, table, reference] = [STUDY_FILES.manifest, STUDY_FILES.table, STUDY_FILES.reference].map((name) =>
      issue({ path: join(root, name), access: 'read', isCopy: true, root }),
    );
    return { manifest, table, reference };
  },

  findEffects: ({ folder: target, table, inquiry }, { destinationOf, folders, signal, emit }) =>
    inTurn(async () => {
      const folder = destinationOf(target);
      const { smoothingMm, fdr, predict, ...question } = inquiry;
      const settings = { ...DEFAULT_MORPHOMETRY_SETTINGS, smoothingMm, fdr, predict };
      const key = digest([folder, await hashFiles([join(folder, SUMMARY_FILE)]).catch(() => ''), table, inquiry]);
      const [request, monitor] = [
        { folder, table: wholeTable(table), question, settings },
        { onProgress: emit, checkpoint: checkpointFor(signal) },
      ];
      const analysis = analyses.get(key) ?? (await analyse(request, folders.temporary, monitor));
      hold(key, analysis);
      const { finding, members } = analysis;
      return { key, finding, methods: methodsOf(finding, members.summary), foremost: foremostPoint(analysis) };
    }),

  renderEffect: ({ key, kind, ...choice }) => (kind === 'effect' ? effectView : regionsView)(held(key), choice),

  renderAlong: ({ key, deviations, ...choice }) => alongView(held(key), deviations, choice),

  plotVoxel: ({ key, at }) => plotAt(held(key), at),

  // In turn, so that no new finding pushes this one out meanwhile.
  exportFinding: ({ key, what, target }, { destinationOf }) =>
    inTurn(async () => {
      const [analysis, out] = [held(key), destinationOf(target)];
      if (what === 'report') await writeAtomically(out, await findingReport(analysis));
      else await fillResultFolder({ out }, (staged) => fillWithFinding(staged, analysis, {}));
    }),
};
