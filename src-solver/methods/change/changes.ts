// The list of changes that a result holds. The page imports this.
import type { Change } from '../../contract/method-reports.js';
import type { Report } from '../../contract/registration.js';

/** One for each change, in the list's order. Null where the user has not decided. */
export type Decisions = readonly (NonNullable<Change['decision']> | null)[];

export function decisionsOf({ changes = [] }: Report): Decisions {
  return changes.map(({ decision }) => decision ?? null);
}

export function withDecisions(report: Report, decisions: Decisions): Report {
  const changes = report.changes?.map((change, at) => ({ ...change, decision: decisions[at] ?? undefined }));
  return changes ? { ...report, changes } : report;
}

/** What changes.csv holds. The first row is its header. */
export function changeRows({ changes = [] }: Report): (string | number)[][] {
  return [
    ['x', 'y', 'z', 'size', 'amount', 'sureness', 'decision'],
    ...changes.map(({ peak: [x, y, z = 0], size, amount, sureness, decision = '' }) => [
      x,
      y,
      z,
      size,
      amount,
      sureness,
      decision,
    ]),
  ];
}

/** In mL for volumes, and in mm² or px² in 2D. */
export function shownSize(size: number, { translation }: Pick<Report, 'translation'>): number {
  return translation.length === 3 ? size / 1000 : size;
}

export function sizeUnit({ translation }: Pick<Report, 'translation'>, lengthUnit: string): string {
  return translation.length === 3 ? 'mL' : `${lengthUnit}²`;
}

export function totals(report: Report): { changes: number; gained: number; lost: number } {
  const counted = (report.changes ?? []).filter(({ decision }) => decision !== 'dismissed');
  const total = (sign: number): number =>
    shownSize(
      counted.reduce((sum, { size, amount }) => sum + (sign * amount > 0 ? size : 0), 0),
      report,
    );
  return { changes: counted.length, gained: total(1), lost: total(-1) };
}
