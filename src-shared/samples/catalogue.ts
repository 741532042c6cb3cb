import type { Image } from '../../src-solver/image/image.js';
import { headPair, headVolumePair } from './head.js';
import { dilationPair, rotationPair, shiftPair } from './thesis.js';

export interface SamplePair {
  template: Image;
  reference: Image;
  templateLabels?: Image;
  referenceLabels?: Image;
}

interface Sample {
  title: string;
  description: string;
  generate(): SamplePair;
}

/** The generated pairs that the app offers to someone who has no images at hand. */
export const SAMPLES = {
  head: { title: 'Growing lesion', description: 'A head phantom at two visits', generate: () => headPair() },
  'head-3d': { title: 'Head in 3D', description: 'The same as volumes, with labels', generate: () => headVolumePair() },
  shift: { title: 'Shift', description: 'A disc that only moves', generate: () => shiftPair() },
  dilation: { title: 'Dilation', description: 'A disc that moves and grows', generate: () => dilationPair() },
  rotation: { title: 'Rotation', description: 'What transport cannot do alone', generate: () => rotationPair() },
} satisfies Record<string, Sample>;

export type SampleName = keyof typeof SAMPLES;

export const SAMPLE_NAMES = Object.keys(SAMPLES) as SampleName[];
