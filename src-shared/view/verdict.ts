// What the check found, in the few words that stand beside "Converged". A result is judged by the question that it answers.
import { traitsOfResult, wasSolved } from '../../src-solver/methods/catalogue.js';
import type { Report, Warning, WarningCode } from '../../src-solver/contract/registration.js';
import { NOTABLE_SHARE } from '../../src-solver/doubt/description.js';
import { formatDoubt } from './numbers.js';
import { cautionOf, followsMass } from './summary.js';

type Tone = 'good' | 'plain' | 'doubtful';

export interface Verdict {
  /** Whether the map gives the matching point. Also the value of `verdict` in a batch's summary.csv. */
  kind: 'passed' | 'unchecked' | 'not-anatomical' | 'doubtful' | 'poor-match';
  /** Empty for a rigid or affine map with nothing against it. */
  text: string;
  /** Whether it answers the question that was asked. */
  tone: Tone;
}

/** Below this share of the subject, doubt is not worth a mention in a verdict. */
const NEGLIGIBLE_SHARE = 0.005;

/** What makes a transport a poor answer even to where the mass went. */
const SPOILERS: Partial<Record<WarningCode, string>> = {
  'contrast-differs': 'The images differ in contrast',
  'looks-rotated': 'The images look rotated',
  shading: 'Shading may have moved the mass',
};

/** These say only that the map does not match point to point. */
const ABOUT_POINTS: WarningCode[] = ['not-anatomical', 'doubtful-map'];

/** Doubt that is worth knowing of, but that the check took for normal. */
function hasLocalDoubt({ doubtfulShare = 0, warnings }: Report): boolean {
  return doubtfulShare >= NOTABLE_SHARE && !warnings.some(({ code }) => ABOUT_POINTS.includes(code));
}

const LOCAL_DOUBT: Warning = {
  code: 'doubtful-map',
  message:
    'Some places have no single match, as is normal between two people or two sections, and where organs slide. ' +
    'Where the doubt map is 0.5 or more, do not take the map to give the matching point.',
};

function verdictOnPoints(report: Report): Verdict {
  const { warnings, doubtfulShare } = report;
  const warns = (wanted: WarningCode): boolean => warnings.some(({ code }) => code === wanted);
  const share = formatDoubt(doubtfulShare ?? 0);
  if (warns('not-anatomical')) return { kind: 'not-anatomical', text: 'Not how the tissue moved', tone: 'doubtful' };
  if (warns('poor-match')) return { kind: 'poor-match', text: 'The alignment may be wrong', tone: 'doubtful' };
  if (warns('doubtful-map')) return { kind: 'doubtful', text: `${share} of the subject is in doubt`, tone: 'doubtful' };
  if (doubtfulShare === undefined) {
    const { deforms } = traitsOfResult(report);
    return deforms
      ? { kind: 'unchecked', text: 'Not checked', tone: 'plain' }
      : { kind: 'passed', text: '', tone: 'good' };
  }
  if (hasLocalDoubt(report)) return { kind: 'doubtful', text: `Local doubt in ${share} of the subject`, tone: 'plain' };
  const rest = doubtfulShare < NEGLIGIBLE_SHARE ? '' : `, with ${share} in doubt`;
  return { kind: 'passed', text: `Passed its check${rest}`, tone: 'good' };
}

export function verdictOf(report: Report): Verdict {
  const verdict = verdictOnPoints(report);
  if (!followsMass(report)) return verdict;
  const { kind } = verdict;
  const spoiler = report.warnings.map(({ code }) => SPOILERS[code]).find(Boolean);
  if (spoiler) return { kind, text: spoiler, tone: 'doubtful' };
  if (report.warnings.some(({ code }) => code === 'poor-match'))
    return { kind, text: 'The alignment may be wrong', tone: 'doubtful' };
  return kind === 'unchecked' || cautionOf(report) ? verdict : { kind, text: 'A valid transport', tone: 'good' };
}

/** The report's warnings as a reader is to see them. What is normal for the task is one calm note. */
export function remarksOf(report: Report): { warnings: Warning[]; note?: Warning } {
  if (hasLocalDoubt(report)) return { warnings: report.warnings, note: LOCAL_DOUBT };
  const aboutPoints = report.warnings.find(({ code }) => ABOUT_POINTS.includes(code));
  if (!followsMass(report) || !aboutPoints) return { warnings: report.warnings };
  const message =
    'Transport moves mass by the shortest way, so this is not a point-to-point match. ' +
    'To learn which point is which, use the anatomical method.';
  return {
    warnings: report.warnings.filter(({ code }) => !ABOUT_POINTS.includes(code)),
    note: { code: aboutPoints.code, message, remedy: { method: 'anatomical' } },
  };
}

/** The line at the head of an overview or a report. `good` is for a map that converged, has no fold, and passed. */
export function statusOf(report: Report): { text: string; tone: Tone | 'bad' } {
  const [caution, { text, tone }] = [cautionOf(report), verdictOf(report)];
  const parts = [
    caution ?? `${wasSolved(report) ? 'Converged' : 'Composed'}, no folds`,
    caution && tone === 'good' ? '' : text,
  ];
  return { text: parts.filter(Boolean).join(' · '), tone: caution ? 'bad' : tone };
}
