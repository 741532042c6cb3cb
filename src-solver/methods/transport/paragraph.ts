// What transport did, for a paper's methods section.
import type { Wording } from '../../contract/presentation.js';
import type { DensityKind } from '../../contract/options.js';
import type { Report } from '../../contract/registration.js';
import { similarityName } from '../anatomical/description.js';

export const THESIS_CITATION =
  'Y. Chen, Numerical Methods for Hamilton-Jacobi-Bellman Equations with Applications, PhD thesis, University of Waterloo, 2019, chapter 5.';

function massName(kind: DensityKind, zero: number | undefined, { number }: Wording): string {
  const level = zero === undefined ? 'the background' : `a background of ${number(zero)}`;
  if (kind === 'ct') return 'Hounsfield units + 1000';
  if (kind === 'dark') return `darkness against ${level}`;
  return kind !== 'bright' || zero === 0 ? 'the pixel values, with nothing taken off' : `intensity above ${level}`;
}

/** What counted as mass, as a phrase. */
export function massPhrase({ density, background }: Report, wording: Wording): string {
  const [template, reference] = (['template', 'reference'] as const).map((role) =>
    massName(density[role], background?.[role], wording),
  );
  return template === reference ? template : `${template} in the template, and ${reference} in the reference`;
}

/** Whether `wasserstein` is the distance between the two masses. Otherwise it is the map's RMS displacement. */
export function hasDistance({ options, chain, rmsDisplacement }: Report): boolean {
  return rmsDisplacement !== undefined && options.prealign === 'none' && !options.reach && !chain;
}

const ALIGNMENTS = {
  rigid: 'a rigid transformation',
  affine: 'an affine transformation',
  anatomical: 'an affine transformation and a diffeomorphic deformation',
};

export function transportSentences(report: Report, wording: Wording): string[] {
  const [{ options, density, residual, converged, massRatio }, { number, percent, unit }] = [report, wording];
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
    `Mass was taken to be ${massPhrase(report, wording)}; ${scaling}${floor}.`,
    ...(options.shading === 'correct'
      ? [
          'Shading was corrected beforehand, by the exponential of a quadratic fitted to the ratio of the anatomically aligned images.',
        ]
      : []),
    `The L² optimal transport map was found by solving the ${report.translation.length}D Monge–Ampère equation in its Hamilton–Jacobi–Bellman form [1] with ${boundary}, using ${scheme}, and Levenberg–Marquardt iterations from coarse to fine with multigrid-preconditioned linear solves.`,
    ...(options.reach
      ? [
          `Mass could be gained and lost, under Kullback–Leibler penalties with a reach of ${number(options.reach)} ${unit}.`,
        ]
      : []),
    converged
      ? `The solve converged to a root mean square residual of ${reached} (tolerance ${wanted}).`
      : `The solve did not converge: it stopped at a root mean square residual of ${reached} (tolerance ${wanted}).`,
    ...(hasDistance(report)
      ? [
          'The 2-Wasserstein distance was found by maximising Kantorovich’s dual on the two masses, without a floor and with each voxel as a point.',
        ]
      : []),
  ];
}
