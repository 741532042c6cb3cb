// The rows of the accuracy table.
import { join } from 'node:path';
import { readImage } from '../src-main/io/read-image.js';
import type { MethodName } from '../src-solver/contract/options.js';
import type { ImagePair } from '../src-solver/contract/registration.js';
import { pointMapper } from '../src-solver/transform/map-point.js';
import type { DisplacementField } from '../src-solver/transform/transform.js';
import { ANATOMICAL_CASES, type AnatomicalCase } from './anatomical-cases.js';
import { type KnownPair, landmarkError } from './known-warps.js';
import { type LabelledPair, loadLabelledPair, loadSubject, meanDice } from './label-pairs.js';
import { PAIRS, loadRealPair } from './real-pairs.js';
import { compressedHead } from './transport-cases.js';

export interface ScoredPair {
  pair: ImagePair;
  /** Without a map, the score of the images as they lie. */
  score(map?: DisplacementField): number;
  /** With template and reference exchanged. A masked pair has no other direction. */
  swapped?(): ScoredPair;
}

export interface AccuracyCase {
  name: string;
  method: MethodName;
  unit: AnatomicalCase['unit'] | 'Dice';
  /** The files or folders that it reads. */
  needs: string[];
  /** The row gives the mean over these. A pair that is in two rows is run once. */
  pairs: (() => Promise<ScoredPair>)[];
}

function swap<Side>({ template, reference }: Record<'template' | 'reference', Side>): {
  template: Side;
  reference: Side;
} {
  return { template: reference, reference: template };
}

function byLandmarks({ pair, truth }: KnownPair, mmPerUnit: number = 1): ScoredPair {
  return {
    pair,
    score: (map) => landmarkError(truth, map ? pointMapper(map) : (point) => point) / mmPerUnit,
    swapped: () => byLandmarks({ pair: swap(pair), truth: truth.map(swap) }, mmPerUnit),
  };
}

function byLabels({ pair, labels }: LabelledPair): ScoredPair {
  return {
    pair,
    score: (map) => meanDice(labels, map),
    swapped: () => byLabels({ pair: swap(pair), labels: swap(labels) }),
  };
}

function fromKnown({ name, method, unit, needs, mmPerUnit, load }: AnatomicalCase): AccuracyCase {
  return { name, method, unit, needs, pairs: [async () => byLandmarks(await load(), mmPerUnit)] };
}

function real(name: string, unit: AccuracyCase['unit'], method: MethodName = 'anatomical'): AccuracyCase {
  const load = async (): Promise<ScoredPair> =>
    unit === 'Dice' ? byLabels(await loadLabelledPair(name)) : byLandmarks(await loadRealPair(name));
  return { name, method, unit, needs: [join(PAIRS, name)], pairs: [load] };
}

async function loadMaskedLung(): Promise<ScoredPair> {
  const { pair, truth } = await loadRealPair('lung');
  const referenceMask = await readImage(join(PAIRS, 'lung', 'reference-mask.mha'));
  return { ...byLandmarks({ pair: { ...pair, referenceMask }, truth }), swapped: undefined };
}

const [SEEN_SUBJECTS, UNSEEN_SUBJECTS] = [
  ['02', '03', '04', '05', '06'],
  ['07', '08', '09', '14', '15', '16'],
].map((numbers) => numbers.map((number) => async () => byLabels(await loadSubject(number))));

/** The defaults were chosen with these in view, but for six subjects of the cohort. */
export const SEEN_CASES: AccuracyCase[] = [
  real('brain-compressed', 'px', 'transport'),
  ...[compressedHead, ...ANATOMICAL_CASES].map(fromKnown),
  { ...real('lung', 'mm'), name: 'lung, masked', pairs: [loadMaskedLung] },
  real('stains', 'px'),
  ...['liver-shallow', 'liver-deep', 'liver-deeper'].map((name) => real(name, 'mm')),
  ...['heart', 'hippocampus', 'cortex', 'tissues'].map((name) => real(name, 'Dice')),
  ...['t2-t1', 'pet-ct'].map((name) => real(name, 'mm', 'rigid')),
  real('head-to-brain', 'Dice', 'affine'),
  real('head-to-brain', 'Dice'),
  { ...real('cohort', 'Dice'), name: 'cohort, all 11', pairs: [...SEEN_SUBJECTS, ...UNSEEN_SUBJECTS] },
];

/** These played no part in choosing the defaults. Keep it so. */
export const HELD_OUT_CASES: AccuracyCase[] = [
  { ...real('cohort', 'Dice'), name: 'cohort, last 6', pairs: UNSEEN_SUBJECTS },
];
