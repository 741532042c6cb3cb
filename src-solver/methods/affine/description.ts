import {
  largestDisplacementFact,
  similarityFacts,
  translationFact,
  typicalDisplacementFact,
} from '../../contract/facts.js';
import { determinant } from '../../image/matrix.js';
import type { Fact, Method } from '../../contract/method.js';
import type { Report } from '../../contract/registration.js';
import { SIMILARITY, alignmentSentences } from '../anatomical/description.js';

declare module '../../contract/options.js' {
  interface MethodNames {
    affine: true;
  }
}

function sizeFact({ global }: Report): Fact {
  return {
    label: global.offset.length === 2 ? 'Area ratio' : 'Volume ratio',
    value: determinant(global.matrix).toFixed(3),
    help: 'The size of any part in the template over its size in the reference.',
  };
}

export const affine: Method = {
  name: 'affine',
  place: 80,
  label: 'Affine',
  title: 'Affine alignment',
  question: 'How was it moved and stretched?',
  help: 'Shift, rotation, scale and shear. Fits one object imaged at another size or angle.',
  options: { similarity: SIMILARITY },
  maps: [],
  traits: () => ({ global: 'Affine', deforms: false, conservesMass: false, guidable: true }),
  figures: (report, wording) => [
    translationFact(report, wording),
    sizeFact(report),
    typicalDisplacementFact(report, wording),
    largestDisplacementFact(report, wording),
    ...similarityFacts(report),
  ],
  paragraph: (report) => alignmentSentences('An affine transformation', report),
  takesStart: 'matrix',
  bytesPerVoxel: 40,
  usedVoxels: 1.2e6,
  load: () => import('../anatomical/run.js'),
};
