import type { FileKind } from '../../../src-shared/protocol/survey.js';

/** In a label image, at least this share of the labelled voxels equal the one before. Noise leaves a scan far below it. */
const LEAST_FLAT_SHARE = 0.6;
/** A smooth synthetic image is flat too, but climbs one grey level at a time: at most this share of steps may be ±1. */
const MOST_UNIT_STEPS = 0.7;
/** With no more labels than this, neighbours often have consecutive ids, so the size of the steps tells nothing. */
const FEW_LABELS = 32;

/** Whether values are identities and not brightness: whole numbers, constant over regions. */
export function kindOfValues(values: Float32Array): Extract<FileKind, 'image' | 'labels' | 'mask'> {
  const ids = new Set<number>();
  let [flat, steps, unitSteps] = [0, 0, 0];
  for (let at = 1; at < values.length; at++) {
    const value = values[at];
    if (value === 0) continue;
    if (value < 0 || !Number.isInteger(value)) return 'image';
    const step = Math.abs(value - values[at - 1]);
    if (step === 0) flat++;
    else {
      steps++;
      if (step === 1) unitSteps++;
      ids.add(value);
    }
  }
  if (steps === 0 || !values.includes(0)) return 'image';
  if (ids.size === 1) return 'mask';
  const isSmooth = ids.size > FEW_LABELS && unitSteps > MOST_UNIT_STEPS * steps;
  return flat >= LEAST_FLAT_SHARE * (flat + steps) && !isSmooth ? 'labels' : 'image';
}
