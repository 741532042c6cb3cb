import type {
  OutlierFigure,
  PairFigures,
  PairLabel,
  PairOutcome,
  SummaryRow,
} from '../../src-shared/protocol/cohort.js';
import { findOutliers } from '../../src-solver/cohort/outliers.js';

/** `leastSpread` is a hundredth of a millimetre, or 2% of the mass. */
const OUTLIER_FIGURES: Record<OutlierFigure, { of(figures: PairFigures): number; leastSpread: number }> = {
  wasserstein: { of: ({ wasserstein }) => wasserstein, leastSpread: 0.01 },
  largest_displacement: { of: ({ largestDisplacement }) => largestDisplacement, leastSpread: 0.01 },
  mass_ratio: { of: ({ massRatio }) => Math.log(massRatio), leastSpread: 0.02 },
};

export function summaryRows(labels: readonly PairLabel[], outcomes: ReadonlyMap<string, PairOutcome>): SummaryRow[] {
  const rows = labels.map(({ id, group, template, reference }): SummaryRow => {
    const outcome = outcomes.get(id) ?? { status: 'failed', error: 'The batch was stopped before this pair.' };
    return { id, group, template, reference, outcome, outlierIn: [] };
  });
  const measured = rows.flatMap((row) => (row.outcome.figures ? [{ row, figures: row.outcome.figures }] : []));
  for (const name of Object.keys(OUTLIER_FIGURES) as OutlierFigure[]) {
    const { of, leastSpread } = OUTLIER_FIGURES[name];
    const isFar = findOutliers(
      measured.map(({ figures }) => of(figures)),
      leastSpread,
    );
    for (const { row } of measured.filter((_, at) => isFar[at])) row.outlierIn.push(name);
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
