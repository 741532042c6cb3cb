import type {
  OutlierFigure,
  PairFigures,
  PairLabel,
  PairOutcome,
  SummaryRow,
} from '../../src-shared/protocol/cohort.js';
import type { LeftOut } from '../../src-solver/workflows/fusion/members.js';
import { findOutliers } from '../../src-solver/workflows/statistics/outliers.js';

/** In a small cohort, half of the distances often agree more closely than this by chance. */
function leastDistanceSpread(median: number): number {
  return Math.max(0.25 * median, 1e-4);
}

const OUTLIER_FIGURES: Record<
  Exclude<OutlierFigure, 'atlas'>,
  { of(figures: PairFigures): number; leastSpread(median: number): number }
> = {
  wasserstein: { of: ({ wasserstein }) => wasserstein, leastSpread: leastDistanceSpread },
  largest_displacement: { of: ({ largestDisplacement }) => largestDisplacement, leastSpread: leastDistanceSpread },
  mass_ratio: { of: ({ massRatio }) => Math.log(massRatio), leastSpread: () => 0.02 },
};

export const NOT_REACHED = 'The batch was stopped before this pair.';

/** A subject that an atlas left out is a poor match, whatever its own result says. */
function withFlag(outcome: PairOutcome, reason: string | undefined): PairOutcome {
  if (!reason || !outcome.figures) return outcome;
  const { warnings, warningCodes = [] } = outcome.figures;
  const flagged: Partial<PairFigures> = {
    warnings: [`It is left out of the atlas. ${reason}`, ...warnings],
    warningCodes: ['poor-match', ...warningCodes],
  };
  return { ...outcome, figures: { ...outcome.figures, ...flagged } };
}

export function summaryRows(
  labels: readonly PairLabel[],
  outcomes: ReadonlyMap<string, PairOutcome>,
  leftOut: readonly LeftOut[] = [],
): SummaryRow[] {
  const reasons = new Map(leftOut.map(({ id, reason }) => [id, reason]));
  const rows = labels.map(({ id, group, template, reference }): SummaryRow => {
    const outcome = withFlag(outcomes.get(id) ?? { status: 'failed', error: NOT_REACHED }, reasons.get(id));
    return { id, group, template, reference, outcome, outlierIn: reasons.has(id) && outcome.figures ? ['atlas'] : [] };
  });
  const measured = rows.flatMap((row) => (row.outcome.figures ? [{ row, figures: row.outcome.figures }] : []));
  for (const name of Object.keys(OUTLIER_FIGURES) as (keyof typeof OUTLIER_FIGURES)[]) {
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
  verdict: (_, figures) => figures?.verdict,
  doubtful_share: (_, figures) => figures?.doubtfulShare,
  rms_displacement: (_, figures) => figures?.rmsDisplacement,
};

/** With its header. */
export function summaryTable(rows: readonly SummaryRow[]): Cell[][] {
  const ownOf = ({ outcome: { figures } }: SummaryRow): Record<string, number> => ({
    ...figures?.own,
    ...(figures?.dice !== undefined && { dice: figures.dice }),
  });
  const own = [...new Set(rows.flatMap((row) => Object.keys(ownOf(row))))];
  const cellsOf = (row: SummaryRow): Cell[] => [
    ...Object.values(COLUMNS).map((of) => of(row, row.outcome.figures) ?? ''),
    ...own.map((name) => ownOf(row)[name] ?? ''),
  ];
  return [[...Object.keys(COLUMNS), ...own], ...rows.map(cellsOf)];
}
