// What transport did, for a paper's methods section.
import type { Wording } from '../../contract/presentation.js';
import type { DensityKind } from '../../contract/options.js';
import type { Report } from '../../contract/registration.js';
import { similarityName } from '../anatomical/description.js';

export const THESIS_CITATION =
  'Y. Chen, Numerical Methods for Hamilton-Jacobi-Bellman Equations with Applications, PhD thesis, University of Waterloo, 2019, chapter 5.';

const MASS: Record<DensityKind, string> = {
  bright: 'intensity above the background',
  dark: 'darkness against the background',
  ct: 'Hounsfield units + 1000',
  raw: 'the positive pixel values',
};

const ALIGNMENTS = {
  rigid: 'a rigid transformation',
  affine: 'an affine transformation',
  anatomical: 'an affine transformation and a diffeomorphic deformation',
};

export function transportSentences(report: Report, { number, percent, unit }: Wording): string[] {
  const { options, density, residual, converged, massRatio } = report;
  const mass =
    density.template === density.reference
      ? MASS[density.reference]
      : `${MASS[density.template]} in the template and ${MASS[density.reference]} in the reference`;
  const floor =
    density.reference === 'raw'
      ? ''
      : `, and a uniform floor of ${percent(options.floor)} of the 99th percentile was added to both, after which the steepest edges were softened, conserving mass`;
  const boundary =
    options.boundary === 'periodic'
      ? `a periodic displacement${options.reach ? '' : ' and a search for the translation'}`
      : 'Neumann boundary conditions';
  const scheme =
    options.scheme === 'monotone'
      ? 'a monotone finite-difference scheme of mixed narrow and wide stencils'
      : 'second-order finite differences that fall back on a monotone scheme where needed';
  const scaling = options.reach
    ? `the images were not scaled (mass ratio ${massRatio.toFixed(3)})`
    : `the images were scaled to equal total mass (ratio before scaling ${massRatio.toFixed(3)})`;
  const [reached, wanted] = [number(residual, 2), number(options.tolerance)];
  return [
    ...(options.prealign === 'none'
      ? []
      : [
          `The images were first aligned by ${ALIGNMENTS[options.prealign]} that maximised ${similarityName(report)}, applied with ${options.reach ? 'intensities' : 'mass'} conserved.`,
        ]),
    `Mass was taken to be ${mass}; ${scaling}${floor}.`,
    `The L² optimal transport map was found by solving the ${report.translation.length}D Monge–Ampère equation in its Hamilton–Jacobi–Bellman form [1] with ${boundary}, using ${scheme}, and Levenberg–Marquardt iterations from coarse to fine with multigrid-preconditioned linear solves.`,
    ...(options.reach
      ? [
          `Mass could be gained and lost, under Kullback–Leibler penalties with a reach of ${number(options.reach)} ${unit}.`,
        ]
      : []),
    converged
      ? `The solve converged to a root mean square residual of ${reached} (tolerance ${wanted}).`
      : `The solve did not converge: it stopped at a root mean square residual of ${reached} (tolerance ${wanted}).`,
  ];
}
