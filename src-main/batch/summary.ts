import type { PairFigures, PairLabel, PairOutcome, SummaryRow } from '../../src-shared/protocol/cohort.js';
import { findOutliers } from '../../src-solver/cohort/outliers.js';

/** Each on a log scale, where sizes are about symmetric and a spread of 0.02 is 2%. */
const OUTLIER_FIGURES: Record<string, (figures: PairFigures) => number> = {
  wasserstein: ({ wasserstein }) => wasserstein,
  largest_displacement: ({ largestDisplacement }) => largestDisplacement,
  mass_ratio: ({ massRatio }) => massRatio,
};
const LEAST_LOG_SPREAD = 0.02;
const LEAST_FIGURE = 1e-3;

export function summaryRows(labels: readonly PairLabel[], outcomes: ReadonlyMap<string, PairOutcome>): SummaryRow[] {
  const rows = labels.map(({ id, group, template, reference }): SummaryRow => {
    const outcome = outcomes.get(id) ?? { status: 'failed', error: 'The batch was stopped before this pair.' };
    return { id, group, template, reference, outcome, outlierIn: [] };
  });
  const measured = rows.flatMap((row) => (row.outcome.figures ? [{ row, figures: row.outcome.figures }] : []));
  for (const [name, figureOf] of Object.entries(OUTLIER_FIGURES)) {
    const logs = measured.map(({ figures }) => Math.log(Math.max(figureOf(figures), LEAST_FIGURE)));
    findOutliers(logs, LEAST_LOG_SPREAD).forEach((isFar, at) => isFar && measured[at].row.outlierIn.push(name));
  }
  return rows;
}

type Cell = string | number;

const COLUMNS: Record<string, (row: SummaryRow, figures?: PairFigures) => Cell | undefined> = {
  id: ({ id }) => id,
  status: ({ outcome }) => outcome.status,
  group: ({ group }) => group,
  template: ({ template }) => template,
  reference: ({ reference }) => reference,
  wasserstein: (_, figures) => figures?.wasserstein,
  translation_x: (_, figures) => figures?.translation[0],
  translation_y: (_, figures) => figures?.translation[1],
  translation_z: (_, figures) => figures?.translation[2],
  largest_displacement: (_, figures) => figures?.largestDisplacement,
  mass_ratio: (_, figures) => figures?.massRatio,
  folded_share: (_, figures) => figures?.foldedShare,
  residual: (_, figures) => figures?.residual,
  steps: (_, figures) => figures?.steps,
  seconds: (_, figures) => figures?.seconds,
  outlier: ({ outlierIn }) => outlierIn.join(' '),
  warnings: (_, figures) => figures?.warnings.join(' '),
  error: ({ outcome }) => outcome.error,
};

/** With its header. */
export function summaryTable(rows: readonly SummaryRow[]): Cell[][] {
  const cellsOf = (row: SummaryRow): Cell[] => Object.values(COLUMNS).map((of) => of(row, row.outcome.figures) ?? '');
  return [Object.keys(COLUMNS), ...rows.map(cellsOf)];
}
