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
import type { Presentation } from '../../contract/presentation.js';
import { OPTIONS } from './options.js';
import { THESIS_CITATION, transportSentences } from './paragraph.js';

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

const presentation: Presentation = {
  label: 'Transport',
  title: 'Optimal mass transport',
  question: 'Where did the mass go?',
  help: 'Optimal transport. Fits when intensity is an amount that is conserved and the images are not rotated.',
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
  remedy({ density, floor }) {
    if (density === 'raw' || floor >= 1) return undefined;
    return {
      message: 'A higher floor (background mass) makes the problem easier.',
      remedy: { floor: Math.min(1, Number((4 * floor).toPrecision(2))) },
    };
  },
};

export const transport: Method = {
  name: 'transport',
  options: OPTIONS,
  maps: [TRANSPORTED, CHANGE, DOUBT],
  traits: ({ prealign }) => ({
    global: prealign === 'none' ? 'Translation' : prealign === 'rigid' ? 'Rigid' : 'Affine',
    deforms: true,
    conservesMass: true,
    guidable: prealign !== 'none',
  }),
  takesStart: 'matrix',
  startKeepsValues: ({ reach }) => reach !== undefined,
  firstStage: (options) => (options.prealign === 'anatomical' ? { ...options, method: 'anatomical' } : undefined),
  bytesPerVoxel: 230,
  usedVoxels: Infinity,
  presentation,
  load: () => import('./run.js'),
};
