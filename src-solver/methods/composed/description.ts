import { CHECK, DOUBT } from '../../doubt/description.js';
import {
  foldedShareFact,
  largestDisplacementFact,
  translationFact,
  typicalDisplacementFact,
} from '../../contract/facts.js';
import type { Method } from '../../contract/method.js';
import type { Presentation } from '../../contract/presentation.js';

/** What `compose` makes. It answers no question, so it is not in the list of methods. */
const presentation: Presentation = {
  label: 'Composed',
  title: 'Composed from given transforms',
  question: 'What do these transforms do?',
  help: 'Joins given transforms into one map, and solves nothing.',
  figures: (report, wording) => [
    translationFact(report, wording),
    typicalDisplacementFact(report, wording),
    largestDisplacementFact(report, wording),
    foldedShareFact(report, wording),
  ],
  caveat: 'MongeReg did not solve for this map, and cannot say whether the runs that made it converged.',
  paragraph: () => [
    'Each voxel of the reference was taken through the transforms in turn, with no resampling between them, and nothing was optimised.',
  ],
};

export const composed: Method = {
  name: 'composed',
  options: { check: CHECK },
  maps: [DOUBT],
  traits: () => ({ global: 'Translation', deforms: false, conservesMass: false, guidable: false }),
  takesStart: 'chain',
  bytesPerVoxel: 8,
  presentation,
  load: () => import('./run.js'),
};
