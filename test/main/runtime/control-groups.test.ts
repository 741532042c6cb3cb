import { expect, test } from 'vitest';
import { groupCores, groupMemoryLeft } from '../../../src-main/runtime/control-groups.js';

const machine = (groups, files) => (path) =>
  path === '/proc/self/cgroup' ? groups : (files[path.replace('/sys/fs/cgroup/', '')] ?? '');

test('version 2: the tightest ancestor counts, with what its other processes hold', () => {
  const read = machine('0::/slurm/job_7/step_0/task_0\n', {
    'slurm/memory.max': '64000\n',
    'slurm/job_7/memory.max': '4000\n',
    'slurm/job_7/memory.stat': 'anon 1500\nfile 2400\nanon_thp 9\n',
    'slurm/job_7/step_0/task_0/memory.max': 'max\n',
    'slurm/cpu.max': '250000 100000\n',
    'slurm/job_7/cpu.max': 'max 100000\n',
  });
  expect([groupMemoryLeft(100, read), groupMemoryLeft(2000, read), groupCores(read)]).toEqual([2500, 2000, 3]);
});

test('version 1, and a container that sees its own group as the root', () => {
  const read = machine('5:cpu,cpuacct:/docker/abc\n4:memory:/docker/abc\n3:pids:/other\n', {
    'memory/memory.limit_in_bytes': '3000\n',
    'memory/memory.stat': 'rss 1\ntotal_rss 500\n',
    'cpu/cpu.cfs_quota_us': '50000\n',
    'cpu/cpu.cfs_period_us': '100000\n',
    'cpu/docker/cpu.cfs_quota_us': '-1\n',
    'cpu/docker/cpu.cfs_period_us': '100000\n',
  });
  expect([groupMemoryLeft(100, read), groupCores(read)]).toEqual([2500, 1]);
});

test.each(['', '0::/user.slice\n'])('the groups %j set no limit', (groups) => {
  const read = machine(groups, {});
  expect([groupMemoryLeft(100, read), groupCores(read)]).toEqual([Infinity, Infinity]);
});
