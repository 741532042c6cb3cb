// The words and figures of the summary card, shared by the app, the overview and the report.
import { OPTION_SCHEMA } from '../../src-solver/options.js';
import type { Report } from '../../src-solver/registration.js';
import { formatNumber, formatPercent } from '../view/numbers.js';
import type { LengthUnit } from '../view/study.js';

export const LIKENESS_NOTE =
  'Transport always reproduces the reference, so likeness alone proves nothing. Judge the map by its mesh and arrows, or by landmarks.';

/** For every table of sizes that a transport map gives. */
export const SIZE_NOTE =
  'Sizes follow the moved mass, not the anatomy: transport explains a part that became denser as compressed, even if it grew.';

export interface Fact {
  label: string;
  value: string;
  help: string;
}

/** That the solve did not converge or that the map folds, for every picture of it. */
export function cautionOf({ converged, foldedShare }: Report): string | undefined {
  const faults = [
    ...(converged ? [] : ['Did not converge']),
    ...(foldedShare > 0 ? [`Map folds in ${formatPercent(foldedShare)} of the image`] : []),
  ];
  return faults.length > 0 ? faults.join(' · ') : undefined;
}

/** Rounding noise reads as 0. */
function length(value: number): string {
  return formatNumber(Math.abs(value) < 5e-5 ? 0 : value);
}

export function summaryFacts(report: Report, unit: LengthUnit): Fact[] {
  const longest = Math.max(...report.translation.map(Math.abs));
  const shift = report.translation.map((value) => length(Math.abs(value) < 1e-3 * longest ? 0 : value));
  const isTransport = report.method === 'transport';
  const facts: Fact[] = [
    {
      label: 'Translation',
      value: `(${shift.join(', ')}) ${unit}`,
      help: 'From the centre of the reference to its match in the template, by the global part of the map. The arrows point the other way.',
    },
    {
      label: isTransport ? 'Wasserstein distance' : 'RMS displacement',
      value: `${length(report.wasserstein)} ${unit}`,
      help: 'The root mean square of the displacement, weighted by the reference’s mass.',
    },
    {
      label: 'Mass ratio',
      value: report.massRatio.toFixed(3),
      help: 'The template’s total mass over the reference’s, before they are made equal.',
    },
    {
      label: 'Largest displacement',
      value: `${length(report.largestDisplacement)} ${unit}`,
      help: 'The farthest that any point moves.',
    },
    {
      label: 'Folded share',
      value: formatPercent(report.foldedShare),
      help: 'The share of the reference where the map turns inside out: det Dφ ≤ 0.',
    },
  ];
  if (!report.similarity) return facts;
  const { measure, before, after } = report.similarity;
  const similarity = {
    label: measure === 'correlation' ? 'Correlation' : 'Mutual information',
    value: `${before.toFixed(3)} to ${after.toFixed(3)}`,
    help: `Before and after; higher is more alike. ${OPTION_SCHEMA.similarity.choices[measure].help}`,
  };
  return [...facts, similarity];
}
