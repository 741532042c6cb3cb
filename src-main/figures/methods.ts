// A paragraph that says what was done, for a paper's methods section.
import { verdictOf } from '../../src-shared/view/verdict.js';
import { presentationOf, wasSolved } from '../../src-solver/methods/catalogue.js';
import type { Report, WarningCode } from '../../src-solver/contract/registration.js';
import { chainSentence, wordingIn } from '../../src-shared/view/summary.js';
import { formatDoubt, formatNumber, formatPercent } from '../../src-shared/view/numbers.js';
import type { LengthUnit } from '../../src-shared/view/study.js';
import { packageVersion } from '../version.js';

/** The warnings that stand for a step of the method. */
const TREATMENTS: Partial<Record<WarningCode, string>> = {
  'coarser-grid': 'The map was computed on a coarser grid than the reference’s and interpolated.',
  'map-jumps': 'Where the map jumps between neighbouring pixels, it was averaged locally to keep it from folding.',
};

function checkSentences(report: Report, unit: LengthUnit): string[] {
  const { doubtfulShare, doubtTolerance = 0 } = report;
  if (doubtfulShare === undefined) return [];
  return [
    `The map was checked from the images alone, to within ${formatNumber(doubtTolerance, 2)} ${unit}, and is in doubt in ${formatDoubt(doubtfulShare)} of the subject.`,
    ...(verdictOf(report).kind === 'not-anatomical'
      ? ['It differs from an anatomical alignment that matches better, so it does not show how the tissue moved.']
      : []),
  ];
}

export function methodsParagraph(
  report: Report,
  unit: LengthUnit,
  used: { masks: boolean; guidingLandmarks: boolean },
): string {
  return [
    `The template was ${wasSolved(report) ? 'registered' : 'mapped'} to the reference with MongeReg ${packageVersion()}.`,
    ...[chainSentence(report) ?? []].flat(),
    ...(used.masks ? ['Masks restricted the parts of the images that counted.'] : []),
    ...(used.guidingLandmarks ? ['Landmark pairs guided the alignment.'] : []),
    ...presentationOf(report.method).paragraph(report, wordingIn(unit)),
    ...report.warnings.flatMap(({ code }) => TREATMENTS[code] ?? []),
    'Local change of size is reported as μ = log₁₀ det Dφ, where φ takes points of the reference to the template, so that μ > 0 where the template is compressed.',
    report.foldedShare > 0
      ? `The map folds (det Dφ ≤ 0) in ${formatPercent(report.foldedShare)} of the reference.`
      : 'The map has no folds.',
    ...checkSentences(report, unit),
  ].join(' ');
}
