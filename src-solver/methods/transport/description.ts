import { DOUBT } from '../../doubt/description.js';
import {
  foldedShareFact,
  largestDisplacementFact,
  lengthFact,
  similarityFacts,
  translationFact,
  typicalDisplacementFact,
} from '../../contract/facts.js';
import type { NamedMap } from '../../contract/maps.js';
import type { Method } from '../../contract/method.js';
import type { Fact, Presentation, Wording } from '../../contract/presentation.js';
import type { Report } from '../../contract/registration.js';
import { OPTIONS, traits } from './options.js';
import { THESIS_CITATION, hasDistance, transportSentences } from './paragraph.js';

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

function distanceFacts(report: Report, wording: Wording): Fact[] {
  const help =
    'The least root mean square distance that turns one mass into the other. Unlike the map, it does not depend on the background mass or the image edges.';
  return hasDistance(report) ? [lengthFact('Wasserstein distance', report.wasserstein, help, wording)] : [];
}

const presentation: Presentation = {
  label: 'Transport',
  title: 'Optimal mass transport',
  question: 'Where did the mass go?',
  help: 'Optimal transport. Fits when intensity is an amount that is conserved and the images are not rotated.',
  figures: (report, wording) => [
    ...distanceFacts(report, wording),
    {
      label: 'Mass ratio',
      value: report.massRatio.toFixed(3),
      help: `The template’s total mass over the reference’s${report.options.reach ? '' : ', before they are made equal'}.`,
    },
    translationFact(report, wording),
    typicalDisplacementFact(report, wording),
    largestDisplacementFact(report, wording),
    foldedShareFact(report, wording),
    ...similarityFacts(report),
  ],
  caveat: 'Transport always reproduces the reference, so judge it by its mesh and arrows, not by likeness.',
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
  traits,
  takesStart: 'chain',
  bytesPerVoxel: 230,
  usedVoxels: Infinity,
  presentation,
  load: () => import('./stages.js'),
};
