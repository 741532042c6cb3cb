import { DOUBT } from '../../doubt/description.js';
import {
  foldedShareFact,
  largestDisplacementFact,
  lengthFact,
  similarityFacts,
  translationFact,
} from '../../contract/facts.js';
import type { NamedMap } from '../../contract/maps.js';
import type { Method } from '../../contract/method.js';
import { OPTIONS } from './options.js';
import { THESIS_CITATION, transportSentences } from './paragraph.js';

// Keeps the options' types in the package's declarations.
export type {} from './options.js';
export type {} from '../../doubt/description.js';

declare module '../../contract/options.js' {
  interface MethodNames {
    transport: true;
  }
}

declare module '../../contract/registration.js' {
  interface MapNames {
    /** The template moved with its mass conserved, in the reference's units. */
    transported: true;
    /** Gain (positive) and loss, in the reference's units. */
    change: true;
  }
  interface Report {
    /** Transport only: the share of the solver's voxels that used a wide stencil. */
    wideStencilShare?: number;
  }
}

const TRANSPORTED: NamedMap = {
  name: 'transported',
  file: 'transported.nii.gz',
  label: 'Transported',
  help: 'The template moved with its mass conserved.',
  unit: 'reference',
  scale: 'intensity',
};

export const CHANGE: NamedMap = {
  name: 'change',
  file: 'change.nii.gz',
  label: 'Gain and loss',
  help: 'What the reference has more or less of than the template, once mass has moved within its reach.',
  unit: 'reference',
  scale: { palette: 'difference', ends: ['loss', 'gain'] },
};

export const transport: Method = {
  name: 'transport',
  place: 10,
  label: 'Transport',
  title: 'Optimal mass transport',
  question: 'Where did the mass go?',
  help: 'Optimal transport. Fits when intensity is an amount that is conserved and the images are not rotated.',
  options: OPTIONS,
  idleOptions: ({ prealign, density }) => [
    ...(prealign === 'none' ? (['similarity'] as const) : []),
    ...(density === 'raw' ? (['floor'] as const) : []),
  ],
  maps: [TRANSPORTED, CHANGE, DOUBT],
  traits: ({ prealign }) => ({
    global: prealign === 'none' ? 'Translation' : prealign === 'rigid' ? 'Rigid' : 'Affine',
    deforms: true,
    conservesMass: true,
    guidable: prealign !== 'none',
  }),
  figures: (report, wording) => [
    translationFact(report, wording),
    lengthFact(
      'Wasserstein distance',
      report.wasserstein,
      'How far the mass moves: the root mean square of the displacement, weighted by the reference’s mass.',
      wording,
    ),
    {
      label: 'Mass ratio',
      value: report.massRatio.toFixed(3),
      help: `The template’s total mass over the reference’s${report.options.reach ? '' : ', before they are made equal'}.`,
    },
    largestDisplacementFact(report, wording),
    foldedShareFact(report, wording),
    ...similarityFacts(report),
  ],
  caveat:
    'Transport always reproduces the reference, so likeness alone proves nothing. Judge the map by its verdict, its mesh and arrows, or by landmarks.',
  paragraph: transportSentences,
  references: [THESIS_CITATION],
  damped: true,
  remedy({ density, floor }) {
    if (density === 'raw' || floor >= 1) return undefined;
    return {
      message: 'A higher floor (background mass) makes the problem easier.',
      remedy: { floor: Math.min(1, Number((4 * floor).toPrecision(2))) },
    };
  },
  takesStart: 'matrix',
  startKeepsValues: ({ reach }) => reach !== undefined,
  firstStage: (options) => (options.prealign === 'anatomical' ? { ...options, method: 'anatomical' } : undefined),
  bytesPerVoxel: 230,
  usedVoxels: Infinity,
  load: () => import('./run.js'),
};
