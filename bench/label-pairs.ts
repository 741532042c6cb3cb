// The real pairs that are scored by the overlap of their labels.
import { join } from 'node:path';
import { readImage } from '../src-main/io/read-image.js';
import type { Image } from '../src-solver/image/image.js';
import type { ImagePair } from '../src-solver/contract/registration.js';
import { resample } from '../src-solver/transform/resample.js';
import type { DisplacementField } from '../src-solver/transform/transform.js';
import { PAIRS } from './real-pairs.js';

export interface LabelledPair {
  pair: ImagePair;
  labels: ImagePair;
}

async function loadLabelled(folder: string, templateStem: string, referenceStem: string): Promise<LabelledPair> {
  const read = async (suffix: string): Promise<ImagePair> => ({
    template: await readImage(join(PAIRS, folder, `${templateStem}${suffix}.nii.gz`)),
    reference: await readImage(join(PAIRS, folder, `${referenceStem}${suffix}.nii.gz`)),
  });
  return { pair: await read(''), labels: await read('-labels') };
}

export function loadLabelledPair(name: string): Promise<LabelledPair> {
  return loadLabelled(name, 'template', 'reference');
}

/** A subject of `cohort`, such as "07", with the first subject as its reference. */
export function loadSubject(number: string): Promise<LabelledPair> {
  return loadLabelled('cohort', `subject-${number}`, 'subject-01');
}

function countsOf(labels: Image['data']): Map<number, number> {
  const counts = new Map<number, number>();
  for (const label of labels) if (label !== 0) counts.set(label, (counts.get(label) ?? 0) + 1);
  return counts;
}

/** Pulls the template's labels through the map. The mean is over the labels that both images have before that. */
export function meanDice({ template, reference }: ImagePair, field?: DisplacementField): number {
  const { data } = resample(template, reference.grid, { field, interpolation: 'nearest', background: 0 });
  const agreed = data.map((label, at) => (label === reference.data[at] ? label : 0));
  const [given, pulled, wanted, shared] = [template.data, data, reference.data, agreed].map(countsOf);
  const scores = [...wanted]
    .filter(([label]) => given.has(label))
    .map(([label, count]) => (2 * (shared.get(label) ?? 0)) / (count + (pulled.get(label) ?? 0)));
  return scores.reduce((sum, score) => sum + score) / scores.length;
}
