// One task of a job array. It runs in the job's folder, with its index as the argument.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { PairListener } from '../batch.js';
import { runInLanes } from '../local-executor.js';
import { OUTCOMES_FOLDER, PLAN_FILE, type ArrayPlan, taskOf } from './plan.js';

const plan = JSON.parse(readFileSync(PLAN_FILE, 'utf8')) as ArrayPlan;
const share = plan.pairs.filter((_, position) => taskOf(plan, position) === Number(process.argv[2]));

const listener: PairListener = {
  onStart: (pair) => console.log(`${pair.id}: started`),
  onOutcome(pair, outcome) {
    const file = join(OUTCOMES_FOLDER, `${plan.pairs.indexOf(pair)}.json`);
    writeFileSync(`${file}.part`, JSON.stringify(outcome));
    renameSync(`${file}.part`, file);
    console.log(`${pair.id}: ${outcome.status === 'failed' ? outcome.error : outcome.status}`);
  },
};

await runInLanes(plan.settings, share, { jobs: 1, threads: plan.threads }, listener);
