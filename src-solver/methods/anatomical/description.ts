import { CHECK, DOUBT } from '../../doubt/description.js';
import {
  foldedShareFact,
  largestDisplacementFact,
  similarityFacts,
  translationFact,
  typicalDisplacementFact,
} from '../../contract/facts.js';
import type { Method } from '../../contract/method.js';
import type { Fact, Presentation } from '../../contract/presentation.js';
import type { ChoiceOption, NumberOption, RegistrationOptions, SwitchOption } from '../../contract/options.js';
import type { Report } from '../../contract/registration.js';
import type { ModelName } from '../../contract/options.js';
import { determinant } from '../../image/matrix.js';
import { modelFacts, modelSentences } from '../../alignment/chosen-model.js';
import { SYMMETRIC, symmetryFacts, symmetrySentences } from '../../alignment/symmetric/description.js';

export const SIMILARITY: ChoiceOption<RegistrationOptions['similarity']> = {
  kind: 'choice',
  flag: 'similarity',
  label: 'Similarity',
  help: 'How likeness is measured in rigid, affine and anatomical alignment.',
  advanced: true,
  default: 'auto',
  choices: {
    auto: { label: 'Automatic', help: 'Pick from the images, and say which.' },
    correlation: { label: 'Same contrast', help: 'Local cross-correlation.' },
    'mutual-information': { label: 'Different contrast', help: 'Mutual information.' },
  },
};

export const MIRROR: SwitchOption = {
  kind: 'switch',
  flag: 'mirror',
  label: 'Allow a reflection',
  help: 'The map may be a reflection, as for a section that lies face down. It is one only if that fits clearly better.',
  advanced: true,
  default: false,
};

const MODEL: ChoiceOption<ModelName | 'auto'> = {
  kind: 'choice',
  flag: 'model',
  label: 'Model',
  help: 'The kind of deformation in anatomical alignment.',
  advanced: true,
  default: 'auto',
  choices: {
    auto: { label: 'Automatic', help: 'Pick from the images, and say which.' },
    smooth: { label: 'Smooth', help: 'Averages out noise. For small motion, and for two contrasts.' },
    flexible: { label: 'Flexible', help: 'Follows fine detail, and can slide. For deep breaths, and for two brains.' },
  },
};

export const STIFFNESS: NumberOption = {
  kind: 'number',
  flag: 'stiffness',
  label: 'Stiffness',
  help: 'A factor on the stiffness that the images suggest. Above 1 the map is smoother, and below 1 it follows more detail.',
  advanced: false,
  default: 1,
  min: 0.001,
  max: 1000,
  integer: false,
  slider: [0.1, 10],
};

export function isMirrored({ global }: Report): boolean {
  return determinant(global.matrix) < 0;
}

export function mirrorFacts(report: Report): Fact[] {
  const help = 'The template is a mirror image of the reference. Left and right are exchanged.';
  return isMirrored(report) ? [{ label: 'Mirrored', value: 'Yes', help }] : [];
}

export function similarityName({ similarity, options }: Report): string {
  const measure = similarity?.measure ?? options.similarity;
  return measure === 'mutual-information' ? 'mutual information' : 'cross-correlation';
}

/** The methods paragraph of an alignment. `model` is its subject, such as "A rigid transformation". */
export function alignmentSentences(model: string, report: Report): string[] {
  return [
    `${model} was fitted from coarse to fine by maximising ${similarityName(report)}.`,
    ...(isMirrored(report) ? ['The transformation included a reflection.'] : []),
    ...symmetrySentences(report),
    report.converged ? 'The optimisation converged.' : 'The optimisation did not converge.',
  ];
}

const presentation: Presentation = {
  label: 'Anatomical',
  title: 'Anatomical alignment',
  question: 'Which point is which?',
  help: 'Affine, then a deformation. Fits matching anatomy across subjects, visits or contrasts.',
  figures: (report, wording) => [
    translationFact(report, wording),
    ...mirrorFacts(report),
    typicalDisplacementFact(report, wording),
    largestDisplacementFact(report, wording),
    foldedShareFact(report, wording),
    ...similarityFacts(report),
    ...symmetryFacts(report, wording),
    ...modelFacts(report),
  ],
  paragraph: (report, wording) =>
    alignmentSentences('An affine transformation followed by a diffeomorphic deformation', report).toSpliced(
      1,
      0,
      ...modelSentences(report, wording),
    ),
};

export const anatomical: Method = {
  name: 'anatomical',
  options: {
    stiffness: STIFFNESS,
    symmetric: SYMMETRIC,
    model: MODEL,
    similarity: SIMILARITY,
    mirror: MIRROR,
    check: CHECK,
  },
  maps: [DOUBT],
  traits: () => ({ global: 'Affine', deforms: true, conservesMass: false, guidable: true }),
  takesStart: 'matrix',
  bytesPerVoxel: 150,
  usedVoxels: 3e6,
  presentation,
  load: () => import('./run.js'),
};
