// What the check found, in the few words that stand beside "Converged".
import { traitsOfResult, wasSolved } from '../../src-solver/methods/catalogue.js';
import type { Report, WarningCode } from '../../src-solver/contract/registration.js';
import { formatPercent } from './numbers.js';
import { cautionOf } from './summary.js';

export interface Verdict {
  /** Also the value of `verdict` in a batch's summary.csv. */
  kind: 'passed' | 'unchecked' | 'not-anatomical' | 'doubtful' | 'poor-match';
  /** Empty for a rigid or affine map with nothing against it. */
  text: string;
}

/** Below this share of the subject, doubt is not worth a mention in a verdict. */
const NEGLIGIBLE_SHARE = 0.005;

export function verdictOf(report: Report): Verdict {
  const { warnings, doubtfulShare } = report;
  const warns = (wanted: WarningCode): boolean => warnings.some(({ code }) => code === wanted);
  const share = formatPercent(doubtfulShare ?? 0);
  if (warns('not-anatomical')) return { kind: 'not-anatomical', text: 'Not how the tissue moved' };
  if (warns('poor-match')) return { kind: 'poor-match', text: 'The alignment may be wrong' };
  if (warns('doubtful-map')) return { kind: 'doubtful', text: `${share} of the subject is in doubt` };
  if (doubtfulShare === undefined)
    return traitsOfResult(report).deforms ? { kind: 'unchecked', text: 'Not checked' } : { kind: 'passed', text: '' };
  return {
    kind: 'passed',
    text: `Passed its check${doubtfulShare < NEGLIGIBLE_SHARE ? '' : `, with ${share} in doubt`}`,
  };
}

/** The line at the head of an overview or a report. `good` is for a map that converged, has no fold, and passed. */
export function statusOf(report: Report): { text: string; tone: 'good' | 'plain' | 'doubtful' | 'bad' } {
  const [caution, { kind, text }] = [cautionOf(report), verdictOf(report)];
  const tone = kind === 'passed' ? 'good' : kind === 'unchecked' ? 'plain' : 'doubtful';
  const parts = [
    caution ?? `${wasSolved(report) ? 'Converged' : 'Composed'}, no folds`,
    caution && kind === 'passed' ? '' : text,
  ];
  return { text: parts.filter(Boolean).join(' · '), tone: caution ? 'bad' : tone };
}
