// Runs every family of random trials and prints the median and the worst error.
// Usage: tsx bench/anatomical-sweep.ts [TRIALS [FIRST_SEED]] [--only PATTERN]
import { parseArgs } from 'node:util';
import { alignAnatomy } from '../src-solver/alignment/index.js';
import { jacobianOf } from '../src-solver/transform/field.js';
import { pointMapper } from '../src-solver/transform/map-point.js';
import { isAvailable } from './anatomical-cases.js';
import { TRIAL_FAMILIES, type TrialFamily, makeTrial } from './anatomical-trials.js';
import { landmarkError } from './known-warps.js';

interface Outcome {
  seed: number;
  voxels: number;
  /** The run warned, or said that it did not converge. */
  doubted: boolean;
  folded: boolean;
}

/** An error above this many voxels is a wrong answer, not an inexact one. */
const MISSED = 2;

async function runTrial(family: TrialFamily, seed: number): Promise<Outcome> {
  const { pair, truth } = await makeTrial(family, seed);
  const { transform, warnings, converged } = await alignAnatomy(pair, { method: family.method, similarity: 'auto' });
  return {
    seed,
    voxels: landmarkError(truth, pointMapper(transform.field())) / pair.reference.grid.spacing[0],
    doubted: warnings.length > 0 || !converged,
    folded: jacobianOf(transform.field()).data.some((jacobian) => jacobian <= 0),
  };
}

function summary(outcomes: Outcome[]): string[] {
  const sorted = outcomes.toSorted((a, b) => a.voxels - b.voxels);
  const [median, worst] = [sorted[sorted.length >> 1], sorted[sorted.length - 1]];
  const count = (test: (outcome: Outcome) => boolean): string => String(outcomes.filter(test).length);
  return [
    median.voxels.toFixed(2),
    `${worst.voxels.toFixed(2)} (seed ${worst.seed})`,
    count(({ voxels }) => voxels > MISSED),
    count(({ voxels, doubted }) => voxels > MISSED && !doubted),
    count(({ voxels, doubted }) => voxels <= MISSED && doubted),
    count(({ folded }) => folded),
  ];
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', default: '' } },
});
const [trials = 20, firstSeed = 9001] = positionals.map(Number);
const wanted = TRIAL_FAMILIES.filter(({ name, method }) => new RegExp(values.only).test(`${method}, ${name}`));
console.log(`Mean landmark error in voxels, over ${trials} trials each.\n`);
console.log('| Trial | Method | Median | Worst | Missed | Missed without a warning | Needless warnings | Folded |');
console.log('|---|---|---|---|---|---|---|---|');
for (const family of wanted) {
  if (!isAvailable(family)) {
    console.warn(`Skipping "${family.name}": it needs ${family.needs.join(' and ')}.`);
    continue;
  }
  const outcomes: Outcome[] = [];
  for (let seed = firstSeed; seed < firstSeed + trials; seed++) outcomes.push(await runTrial(family, seed));
  console.log(`| ${[family.name, family.method, ...summary(outcomes)].join(' | ')} |`);
}
