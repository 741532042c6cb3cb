// Whether `poor-match` tells a gross failure from a good result.
import type { Suite } from './suite.js';
import { HELD_OUT_SUBJECTS, SEEN_SUBJECTS, type TrialSubject } from './trial-subjects.js';
import { CAUSES, GOOD, GROSS, type TrialResult, makeWarningTrial, runWarningTrial } from './warning-trials.js';

const FIRST_SEED = 5000;

function rowOf(name: string, results: TrialResult[]): string[] {
  const warned = (some: TrialResult[]): string => `${some.filter((one) => one.warned).length} of ${some.length}`;
  const [gross, good] = [results.filter(({ error }) => error > GROSS), results.filter(({ error }) => error < GOOD)];
  return [name, String(results.length), warned(gross), warned(good)];
}

async function runTrials(subject: TrialSubject, others: TrialSubject[], runs: number): Promise<TrialResult[]> {
  const results: TrialResult[] = [];
  for (let run = 0; run < runs; run++) {
    for (const [index, cause] of CAUSES.entries()) {
      const seed = FIRST_SEED + 1000 * run + 20 * others.indexOf(subject) + index;
      const trial = await makeWarningTrial(subject, others, cause, seed);
      if (trial) results.push(await runWarningTrial(trial));
    }
  }
  return results;
}

export const warning: Suite = {
  title: 'The warning poor-match should catch 95% of gross failures, and fire on under 5% of good results',
  columns: ['Subject', 'Trials', 'Gross, warned', 'Good, warned'],
  async *rows({ wants, runs }) {
    for (const [group, subjects] of Object.entries({ seen: SEEN_SUBJECTS, 'held out': HELD_OUT_SUBJECTS })) {
      const all: TrialResult[] = [];
      for (const subject of subjects.filter(({ name }) => wants(`${group}, ${name}`))) {
        const results = await runTrials(subject, subjects, runs);
        all.push(...results);
        yield rowOf(`${group}, ${subject.name}`, results);
      }
      if (all.length > 0) yield rowOf(`${group}, all`, all);
    }
  },
};
