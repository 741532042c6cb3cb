// A paragraph that says what was done, for a paper's methods section.
import type { DensityKind } from '../../src-solver/options.js';
import type { Report, WarningCode } from '../../src-solver/registration.js';
import { formatNumber, formatPercent } from '../../src-shared/view/numbers.js';
import { packageVersion } from '../version.js';

export const THESIS_CITATION =
  'Y. Chen, Numerical Methods for Hamilton-Jacobi-Bellman Equations with Applications, PhD thesis, University of Waterloo, 2019, chapter 5.';

const MASS: Record<DensityKind, string> = {
  bright: 'intensity above the background',
  dark: 'darkness against the background',
  ct: 'Hounsfield units + 1000',
  raw: 'the positive pixel values',
};

/** The warnings that stand for a step of the method. */
const TREATMENTS: Partial<Record<WarningCode, string>> = {
  'coarser-grid': 'The map was computed on a coarser grid than the reference’s and interpolated.',
  'map-jumps': 'Where the map jumps between neighbouring pixels, it was averaged locally to keep it from folding.',
};

function similarityName({ similarity, options }: Report): string {
  return (similarity?.measure ?? options.similarity) === 'mutual-information'
    ? 'mutual information'
    : 'cross-correlation';
}

function transportSentences(report: Report, dimensions: number): string[] {
  const { options, density, residual, converged, massRatio } = report;
  const mass =
    density.template === density.reference
      ? MASS[density.reference]
      : `${MASS[density.template]} in the template and ${MASS[density.reference]} in the reference`;
  const floor =
    density.reference === 'raw'
      ? ''
      : `, and a uniform floor of ${formatPercent(options.floor)} of the 99th percentile was added to both, after which the steepest edges were softened, conserving mass`;
  const boundary =
    options.boundary === 'periodic'
      ? 'a periodic displacement and a search for the translation'
      : 'Neumann boundary conditions';
  const scheme =
    options.scheme === 'monotone'
      ? 'a monotone finite-difference scheme of mixed narrow and wide stencils'
      : 'second-order finite differences that fall back on a monotone scheme where needed';
  const [reached, wanted] = [formatNumber(residual, 2), formatNumber(options.tolerance)];
  return [
    ...(options.prealign === 'none'
      ? []
      : [
          `The images were first aligned by ${options.prealign === 'rigid' ? 'a rigid' : 'an affine'} transformation that maximised ${similarityName(report)}.`,
        ]),
    `Mass was taken to be ${mass}; the images were scaled to equal total mass (ratio before scaling ${massRatio.toFixed(3)})${floor}.`,
    `The L² optimal transport map was found by solving the ${dimensions}D Monge–Ampère equation in its Hamilton–Jacobi–Bellman form [1] with ${boundary}, using ${scheme}, and Levenberg–Marquardt iterations from coarse to fine with multigrid-preconditioned linear solves.`,
    converged
      ? `The solve converged to a root mean square residual of ${reached} (tolerance ${wanted}).`
      : `The solve did not converge: it stopped at a root mean square residual of ${reached} (tolerance ${wanted}).`,
  ];
}

function alignmentSentences(report: Report): string[] {
  const model = {
    rigid: 'A rigid transformation was',
    affine: 'An affine transformation was',
    anatomical: 'An affine transformation followed by a diffeomorphic deformation was',
  }[report.method as Exclude<Report['method'], 'transport'>];
  return [
    `${model} fitted from coarse to fine by maximising ${similarityName(report)}.`,
    report.converged ? 'The optimisation converged.' : 'The optimisation did not converge.',
  ];
}

export function methodsParagraph(report: Report, used: { masks: boolean; guidingLandmarks: boolean }): string {
  return [
    `The template was registered to the reference with MongeReg ${packageVersion()}.`,
    ...(used.masks ? ['Masks restricted the parts of the images that counted.'] : []),
    ...(used.guidingLandmarks ? ['Landmark pairs guided the alignment.'] : []),
    ...(report.method === 'transport'
      ? transportSentences(report, report.translation.length)
      : alignmentSentences(report)),
    ...report.warnings.flatMap(({ code }) => TREATMENTS[code] ?? []),
    'Local change of size is reported as μ = log₁₀ det Dφ, where φ takes points of the reference to the template, so that μ > 0 where the template is compressed.',
    report.foldedShare > 0
      ? `The map folds (det Dφ ≤ 0) in ${formatPercent(report.foldedShare)} of the reference.`
      : 'The map has no folds.',
  ].join(' ');
}
