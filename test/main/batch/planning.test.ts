import { expect, it } from 'vitest';
import { fitCapacity } from '../../../src-main/batch/capacity.js';
import { arrayLimitIn } from '../../../src-main/batch/slurm/commands.js';
import { Tally } from '../../../src-main/batch/tally.js';

it('runs as many pairs as cores and memory allow, and gives spare cores to threads', () => {
  const machine = { cores: 8, freeBytes: 16e9 };
  expect(fitCapacity(200, 256 ** 2, machine, {})).toEqual({ jobs: 8, threads: 1 });
  expect(fitCapacity(2, 256 ** 2, machine, {})).toEqual({ jobs: 2, threads: 4 });
  expect(fitCapacity(200, 256 ** 2, machine, { threads: 4 })).toEqual({ jobs: 2, threads: 4 });
  expect(fitCapacity(200, 256 ** 3, { cores: 8, freeBytes: 2e9 }, {})).toEqual({ jobs: 1, threads: 8 });
  expect(fitCapacity(200, 256 ** 3, machine, { jobs: 12 })).toEqual({ jobs: 12, threads: 1 });
});

it('estimates the time left from the pairs that took work', () => {
  const tally = new Tally(100, 57, 0);
  tally.add({ status: 'failed' });
  expect(tally.progress(10)).toEqual({ fraction: 0.58, detail: '58 of 100, 1 failed' });
  tally.add({ status: 'done' });
  tally.add({ status: 'unconverged' });
  expect(tally.progress(30_000).detail).toBe('60 of 100, 1 failed, about 10 min left');
});

it("takes the lowest of a cluster's limits on an array", () => {
  const config = 'MaxArraySize            = 40001\nMaxJobCount             = 10000\n';
  expect(arrayLimitIn(config)).toBe(10_000);
  expect(arrayLimitIn(`${config}SchedulerParameters     = bf_continue,max_array_tasks=300\n`)).toBe(300);
});
