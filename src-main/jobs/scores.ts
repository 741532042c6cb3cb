// Landmark error, Dice and the sizes of labels. Loaded only for a job that asks for them.
import { landmarkErrors } from '../../src-shared/measure/landmarks.js';
import { labelTable, labelsIn } from '../../src-shared/measure/labels.js';
import { diceOverlap } from '../../src-shared/measure/overlap.js';
import type { Registration } from '../../src-solver/contract/registration.js';
import type { JobInputs } from './open-inputs.js';
import type { Scores } from '../results/summary.js';

/** Refuses now what `scoresOf` would refuse after the solve. */
export function checkScorable({ pair, labels, landmarks }: JobInputs): void {
  if (landmarks) landmarkErrors(pair, landmarks);
  for (const space of ['template', 'reference'] as const) if (labels?.[space]) labelsIn(pair, labels[space], space);
}

export function scoresOf({ pair, labels, landmarks }: JobInputs, registration: Registration): Scores {
  const study = { ...pair, registration };
  const scores: Scores = {};
  if (landmarks) {
    const { before, after, unit } = landmarkErrors(study, landmarks);
    scores.landmarkError = { count: landmarks.length, guided: pair.landmarks !== undefined, unit, before, after };
  }
  const { template, reference } = labels ?? {};
  if (template && reference) scores.dice = diceOverlap(study, template, reference);
  if (template) scores.labelSizes = labelTable(study, template, 'template');
  if (reference) scores.referenceLabelSizes = labelTable(study, reference, 'reference');
  return scores;
}
