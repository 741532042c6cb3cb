import { CHECK, DOUBT } from '../../doubt/description.js';
import {
  foldedShareFact,
  largestDisplacementFact,
  translationFact,
  typicalDisplacementFact,
} from '../../contract/facts.js';
import type { Method } from '../../contract/method.js';

declare module '../../contract/options.js' {
  interface MethodNames {
    composed: true;
  }
}

/** What `compose` makes. It answers no question, so it is not in the list of methods. */
export const composed: Method = {
  name: 'composed',
  place: Infinity,
  label: 'Composed',
  title: 'Composed from given transforms',
  question: 'What do these transforms do?',
  help: 'Joins given transforms into one map, and solves nothing.',
  options: { check: CHECK },
  maps: [DOUBT],
  traits: () => ({ global: 'Translation', deforms: false, conservesMass: false, guidable: false }),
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
  takesStart: 'chain',
  bytesPerVoxel: 8,
  load: () => import('./run.js'),
};
