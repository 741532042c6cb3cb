// What the table says of a subject in a few words. The whole sentences are its tooltip.
import type { OutlierFigure, PairOutcome } from '../../src-shared/protocol/cohort.js';
import { withoutFlags } from '../state/without-flags.js';

const FIGURE_NAMES: Record<OutlierFigure, string> = {
  wasserstein: 'distance',
  largest_displacement: 'displacement',
  mass_ratio: 'mass ratio',
  atlas: 'likeness to the atlas',
};

/** By a warning's code, where the code's own words would not do. */
const SHORT_WARNINGS: Record<string, string> = {
  input: 'Note on a file',
  'not-converged': '',
  folded: 'Folds',
  'doubtful-map': 'In doubt',
  'not-anatomical': 'Not the tissue’s motion',
  'same-encoding': 'Same phase encoding',
};

function shortWarning(code: string): string {
  return SHORT_WARNINGS[code] ?? code[0].toUpperCase() + code.slice(1).replaceAll('-', ' ');
}

export function remarksOn(
  outcome: PairOutcome | undefined,
  outlierIn: readonly OutlierFigure[],
): { short: string; whole: string } {
  if (outcome?.error) return { short: withoutFlags(outcome.error), whole: withoutFlags(outcome.error) };
  const outlier = outlierIn.length > 0 ? [`Outlier in ${outlierIn.map((name) => FIGURE_NAMES[name]).join(', ')}`] : [];
  const { warnings = [], warningCodes = [] } = outcome?.figures ?? {};
  const short = new Set([...outlier, ...warningCodes.map(shortWarning)].filter(Boolean));
  return { short: [...short].join(' · '), whole: [...outlier, ...warnings.map(withoutFlags)].join('\n') };
}
