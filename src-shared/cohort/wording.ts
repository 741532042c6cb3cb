// What the command line and the app say about a cohort.
import type { ComparisonSummary, SummaryRow } from '../protocol/cohort.js';

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function listed(names: readonly string[], most: number = 8): string {
  return names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}

/** Three digits, so that a p just above the limit is not rounded down to it. */
export function formatP(p: number): string {
  return String(Number(p.toPrecision(3)));
}

export function describeRows(rows: readonly SummaryRow[]): string {
  const count = (status: string): number => rows.filter(({ outcome }) => outcome.status === status).length;
  const [unconverged, failed] = [count('unconverged'), count('failed')];
  const warned = rows.filter(({ outcome }) => outcome.figures?.warnings.length).length;
  const outliers = rows.filter(({ outlierIn }) => outlierIn.length > 0).length;
  const parts = [
    `${count('done')} of ${counted(rows.length, 'pair')} done`,
    unconverged > 0 && `${unconverged} did not converge`,
    failed > 0 && `${failed} failed`,
    warned > 0 && `${warned} with warnings`,
    outliers > 0 && counted(outliers, 'outlier'),
  ];
  return `${parts.filter(Boolean).join(', ')}.`;
}

export function describeComparison({ groups, regions, smallestP, alpha }: ComparisonSummary): string {
  const [first, second] = groups.map(({ name, subjects }) => `${name} (${subjects})`);
  const finding =
    regions.length > 0 ? `μ differs in ${counted(regions.length, 'region')}` : 'no difference in μ is significant';
  return `Between ${second} and ${first}, ${finding} at a corrected p ≤ ${alpha}. The smallest p is ${formatP(smallestP)}.`;
}
