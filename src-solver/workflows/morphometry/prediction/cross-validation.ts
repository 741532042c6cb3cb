// How well the maps predict the variable in subjects that the regression never saw, and how well plain pixels do.
import type { Matrix } from 'ml-matrix';
import type { Monitor } from '../../../contract/registration.js';
import { InputError } from '../../../support/errors.js';
import { type Random, pick, seededRandom, shuffled } from '../../statistics/random.js';
import { type Variables, columnsOf, mean, valuesAt } from '../model/variables.js';
import { ridgePredictor } from './ridge.js';
import { areaUnderCurve, correlation, intervalOf } from './scores.js';

export interface Estimate {
  value: number;
  /** 95%, by resampling the subjects with their predictions. */
  interval: [number, number];
}

export interface Score extends Estimate {
  /** The share of shuffles of the variable that the whole cross-validation predicts as well. */
  p: number;
}

export interface PredictionScores {
  /** Pearson's r, or for two values the area under the ROC curve. */
  measure: 'r' | 'auc';
  folds: number;
  shuffles: number;
  maps: Score;
  pixels: Score;
  /** The maps' score minus the pixels'. */
  difference: Estimate;
}

export interface CrossValidation {
  scores: PredictionScores;
  /** For each scan. */
  predicted: Record<Features, number[]>;
  foldOf: number[];
}

type Features = 'maps' | 'pixels';
/** The scans of each of its subjects. */
type Fold = (readonly number[])[];

/** A fold needs a few subjects for its mean to be the cohort's. */
const FOLDS = { most: 10, least: 3, subjectsEach: 4 };
const LEAST_SUBJECTS = { inAll: 10, inGroup: 3 };
/** With the true arrangement, so that the smallest p is 0.005. */
const SHUFFLES = 200;
const RESAMPLES = 2000;

export function checkPredictable({ tested, covariates, subjects }: Variables): void {
  const least = LEAST_SUBJECTS.inAll + 2 * Math.max(0, covariates.flatMap(columnsOf).length - 2);
  if (subjects.length < least)
    throw new InputError(
      `Predicting ${tested.name} needs ${least} subjects or more, and there are ${subjects.length}.`,
    );
  tested.groups?.forEach((name, group) => {
    if (subjects.filter((scans) => valuesAt(tested.values, scans).includes(group)).length < LEAST_SUBJECTS.inGroup)
      throw new InputError(`Predicting ${tested.name} needs ${LEAST_SUBJECTS.inGroup} subjects or more in "${name}".`);
  });
}

/**
 * Subjects with like values are dealt to different folds. Otherwise a fold's values lie opposite the mean of the rest,
 * and features that say nothing score below chance.
 */
function drawFolds({ tested, subjects }: Variables, random: Random): Fold[] {
  const count = Math.max(FOLDS.least, Math.min(FOLDS.most, Math.floor(subjects.length / FOLDS.subjectsEach)));
  const valueOf = (scans: readonly number[]): number => mean(valuesAt(tested.values, scans));
  const folds = Array.from({ length: count }, (): Fold => []);
  shuffled(subjects, random)
    .toSorted((a, b) => valueOf(a) - valueOf(b))
    .forEach((scans, rank) => folds.at(Math.floor(rank / count) % 2 ? -1 - (rank % count) : rank % count)!.push(scans));
  return folds;
}

/** Subjects swap their means within a fold, which keeps the folds alike, and their changes are negated at random. */
function shuffledValues(values: readonly number[], folds: readonly Fold[], random: Random): number[] {
  const result = [...values];
  for (const fold of folds) {
    const means = fold.map((scans) => mean(valuesAt(values, scans)));
    shuffled(means, random).forEach((other, subject) => {
      const sign = pick([1, -1], random);
      for (const scan of fold[subject]) result[scan] = other + sign * (values[scan] - means[subject]);
    });
  }
  return result;
}

/** For each list of values, every scan's prediction from the folds that it is not in. */
export async function predictLeftOut(
  gram: Matrix,
  covariates: readonly (readonly number[])[],
  folds: readonly Fold[],
  targets: readonly (readonly number[])[],
  monitor: Monitor = {},
): Promise<number[][]> {
  const predictions = targets.map((values) => values.map(() => NaN));
  for (const [done, fold] of folds.entries()) {
    monitor.onProgress?.({ stage: 'Cross-validating', fraction: done / folds.length });
    const leftOut = fold.flat();
    const predict = ridgePredictor(gram, covariates, { training: folds.toSpliced(done, 1).flat(), leftOut });
    for (const [target, values] of targets.entries()) {
      predict(values).forEach((value, at) => (predictions[target][leftOut[at]] = value));
      await monitor.checkpoint?.();
    }
  }
  return predictions;
}

/** @param grams The inner products of the scans' features. */
export async function crossValidate(
  grams: Record<Features, Matrix>,
  variables: Variables,
  seed: number,
  monitor: Monitor = {},
): Promise<CrossValidation> {
  const [{ tested, covariates, subjects }, random] = [variables, seededRandom(seed)];
  const truth = tested.values;
  const folds = drawFolds(variables, random);
  const targets = Array.from({ length: SHUFFLES }, (_, turn) => (turn ? shuffledValues(truth, folds, random) : truth));
  const resamples = Array.from({ length: RESAMPLES }, () => subjects.flatMap(() => pick(subjects, random)));
  const measure = new Set(truth).size === 2 ? 'auc' : 'r';
  const scoreOf = measure === 'auc' ? areaUnderCurve : correlation;

  async function assess(gram: Matrix): Promise<{ predicted: number[]; samples: number[]; score: Score }> {
    const all = await predictLeftOut(gram, covariates.flatMap(columnsOf), folds, targets, monitor);
    const [predicted, agreements] = [all[0], all.map((own, turn) => correlation(targets[turn], own))];
    const p = agreements.filter((agreement) => agreement >= agreements[0] - 1e-9).length / SHUFFLES;
    const samples = resamples.map((scans) => scoreOf(valuesAt(truth, scans), valuesAt(predicted, scans)));
    return { predicted, samples, score: { value: scoreOf(truth, predicted), interval: intervalOf(samples), p } };
  }

  const [maps, pixels] = [await assess(grams.maps), await assess(grams.pixels)];
  const difference = {
    value: maps.score.value - pixels.score.value,
    interval: intervalOf(maps.samples.map((sample, at) => sample - pixels.samples[at])),
  };
  return {
    scores: { measure, folds: folds.length, shuffles: SHUFFLES, maps: maps.score, pixels: pixels.score, difference },
    predicted: { maps: maps.predicted, pixels: pixels.predicted },
    foldOf: truth.map((_, scan) => folds.findIndex((fold) => fold.some((scans) => scans.includes(scan)))),
  };
}
