// The words and figures of the summary card, shared by the app, the overview and the report.
import type { Fact, Wording } from '../../src-solver/contract/presentation.js';
import { presentationOf, traitsOf, wasSolved } from '../../src-solver/methods/catalogue.js';
import { massPhrase } from '../../src-solver/methods/transport/paragraph.js';
import type { Report } from '../../src-solver/contract/registration.js';
import { formatDoubt, formatNumber, formatPercent } from './numbers.js';
import type { LengthUnit } from './study.js';

/** For every table of sizes from a map that conserves mass. */
export const SIZE_NOTE =
  'Sizes follow the moved mass, not the anatomy: transport explains a part that became denser as compressed, even if it grew.';

/** That the solve did not converge or that the map folds, for every picture of it. */
export function cautionOf({ converged, foldedShare }: Report): string | undefined {
  const faults = [
    ...(converged ? [] : ['Did not converge']),
    ...(foldedShare > 0 ? [`Map folds in ${formatPercent(foldedShare)} of the image`] : []),
  ];
  return faults.length > 0 ? faults.join(' · ') : undefined;
}

/** Which given transforms the map includes, if any. */
export function chainSentence(report: Report): string | undefined {
  const names = report.chain?.names.join(', then ');
  if (!names) return undefined;
  return wasSolved(report)
    ? `The run started from ${names}, which the map includes.`
    : `The map was composed from ${names}.`;
}

/** Whether the question was where the mass went, and not which point is which. */
export function followsMass({ options }: Report): boolean {
  return traitsOf(options).conservesMass;
}

/** What counted as mass, for a result that follows it. */
export function massSentence(report: Report): string | undefined {
  return followsMass(report) ? `Counted as mass: ${massPhrase(report, wordingIn('mm'))}.` : undefined;
}

export function wordingIn(unit: LengthUnit): Wording {
  return { number: formatNumber, percent: formatPercent, unit };
}

export function summaryFacts(report: Report, unit: LengthUnit): Fact[] {
  const facts = presentationOf(report.method).figures(report, wordingIn(unit));
  const { doubtfulShare, doubtTolerance = 0 } = report;
  if (doubtfulShare === undefined || followsMass(report)) return facts;
  const help =
    'The share of the subject where the map is not to be taken to give the matching point: a second alignment ' +
    `disagrees by more than ${formatNumber(doubtTolerance, 2)} ${unit}, or the images do not match.`;
  return [...facts, { label: 'In doubt', value: formatDoubt(doubtfulShare), help }];
}
