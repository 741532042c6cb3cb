import {
  largestDisplacementFact,
  similarityFacts,
  translationFact,
  typicalDisplacementFact,
} from '../../contract/facts.js';
import { determinant } from '../../image/matrix.js';
import type { Fact, Presentation } from '../../contract/presentation.js';
import type { Method } from '../../contract/method.js';
import type { Report } from '../../contract/registration.js';
import { SYMMETRIC, symmetryFacts } from '../../alignment/symmetric/description.js';
import { MIRROR, SIMILARITY, alignmentSentences, mirrorFacts } from '../anatomical/description.js';

function sizeFact({ global }: Report): Fact {
  return {
    label: global.offset.length === 2 ? 'Area ratio' : 'Volume ratio',
    value: Math.abs(determinant(global.matrix)).toFixed(3),
    help: 'The size of any part in the template over its size in the reference.',
  };
}

const presentation: Presentation = {
  label: 'Affine',
  title: 'Affine alignment',
  question: 'How was it moved and stretched?',
  help: 'Shift, rotation, scale and shear. Fits one object imaged at another size or angle.',
  figures: (report, wording) => [
    translationFact(report, wording),
    ...mirrorFacts(report),
    sizeFact(report),
    typicalDisplacementFact(report, wording),
    largestDisplacementFact(report, wording),
    ...similarityFacts(report),
    ...symmetryFacts(report, wording),
  ],
  paragraph: (report) => alignmentSentences('An affine transformation', report),
};

export const affine: Method = {
  name: 'affine',
  options: { symmetric: SYMMETRIC, similarity: SIMILARITY, mirror: MIRROR },
  maps: [],
  traits: () => ({ global: 'Affine', deforms: false, conservesMass: false, guidable: true }),
  takesStart: 'matrix',
  bytesPerVoxel: 40,
  usedVoxels: 1.2e6,
  presentation,
  load: () => import('../anatomical/run.js'),
};
