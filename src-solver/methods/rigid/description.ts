import {
  largestDisplacementFact,
  similarityFacts,
  translationFact,
  typicalDisplacementFact,
} from '../../contract/facts.js';
import type { Fact, Presentation, Wording } from '../../contract/presentation.js';
import type { Method } from '../../contract/method.js';
import type { Report } from '../../contract/registration.js';
import { SYMMETRIC, symmetryFacts } from '../../alignment/symmetric/description.js';
import { MIRROR, SIMILARITY, alignmentSentences, isMirrored, mirrorFacts } from '../anatomical/description.js';

function rotationFact({ global: { matrix } }: Report, { number }: Wording): Fact {
  // The trace of a rotation is 2 cos θ in 2D, and one more in 3D.
  const cosine = (matrix.reduce((trace, row, axis) => trace + row[axis], 0) - (matrix.length - 2)) / 2;
  const degrees = (180 / Math.PI) * Math.acos(Math.max(-1, Math.min(1, cosine)));
  return {
    label: 'Rotation',
    value: `${number(Number(degrees.toFixed(2)))}°`,
    help: 'The angle through which the template is turned against the reference.',
  };
}

const presentation: Presentation = {
  label: 'Rigid',
  title: 'Rigid alignment',
  question: 'How was it moved?',
  help: 'Shift and rotation. Fits one object that kept its shape.',
  figures: (report, wording) => [
    translationFact(report, wording),
    ...mirrorFacts(report),
    ...(report.chain?.global === 'Affine' || isMirrored(report) ? [] : [rotationFact(report, wording)]),
    typicalDisplacementFact(report, wording),
    largestDisplacementFact(report, wording),
    ...similarityFacts(report),
    ...symmetryFacts(report, wording),
  ],
  paragraph: (report) => alignmentSentences('A rigid transformation', report),
};

export const rigid: Method = {
  name: 'rigid',
  options: { symmetric: SYMMETRIC, similarity: SIMILARITY, mirror: MIRROR },
  maps: [],
  traits: () => ({ global: 'Rigid', deforms: false, conservesMass: false, guidable: true }),
  takesStart: 'matrix',
  bytesPerVoxel: 40,
  usedVoxels: 1.2e6,
  presentation,
  load: () => import('../anatomical/run.js'),
};
