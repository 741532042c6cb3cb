import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { afterEach, expect, it, vi } from 'vitest';
import { setThreads } from '../../../src-main/runtime/threads.js';
import { kernels } from '../../../src-solver/kernels/generated/vector.js';
import { Scope, withScope } from '../../../src-solver/kernels/memory.js';
import { overRows } from '../../../src-solver/kernels/runtime.js';

afterEach(() => setThreads(1));

function blockSums(length) {
  return withScope((scope) => {
    const values = scope.f32From(Float32Array.from({ length }, (_, i) => Math.sin(i)));
    const sums = scope.f64(Math.ceil(length / 1024));
    kernels.dot(overRows(sums.length, 1e6), { a: values, b: values, length, block: 1024, sums });
    return sums.slice();
  });
}

it('gives the same bits on any number of threads, also after the memory grows', async () => {
  const created = once(process, 'worker');
  setThreads(3);
  const [worker] = await created;
  await once(worker, 'online');
  await setTimeout(500);
  const shared = blockSums(3_000_001);
  // The caller does the share of a worker that has died, so the sums alone would not show it.
  expect(worker.threadId, 'a living worker').toBeGreaterThan(0);
  setThreads(1);
  expect(shared).toEqual(blockSums(3_000_001));
  expect(shared.reduce((a, b) => a + b) / 3_000_001).toBeCloseTo(0.5, 4);
});

it('hands out zeroed memory after a release', () => {
  const first = new Scope();
  const { byteOffset } = first.f32(100).fill(7);
  first.release();
  withScope((scope) => {
    const reused = scope.f32(100);
    expect(reused.byteOffset).toBe(byteOffset);
    expect(Math.max(...reused)).toBe(0);
  });
});

it('refuses an array from outside kernel memory', () => {
  const outside = new Float32Array(4);
  expect(() => kernels.dot(overRows(1, 1), { a: outside, b: outside, length: 4, block: 4 })).toThrow('Scope');
});

it('runs where shared memory is refused', async () => {
  const Memory = WebAssembly.Memory;
  vi.resetModules();
  const spy = vi.spyOn(WebAssembly, 'Memory').mockImplementation(function (descriptor) {
    if (descriptor.shared) throw new RangeError('refused');
    return new Memory(descriptor);
  });
  const memory = await import('../../../src-solver/kernels/memory.js');
  const heap = await import('../../../src-solver/kernels/heap.js');
  const vector = await import('../../../src-solver/kernels/generated/vector.js');
  memory.withScope((scope) => {
    const [values, sums] = [scope.f32From([1, 2, 3, 4, 5]), scope.f64(1)];
    vector.kernels.dot(overRows(1, 1), { a: values, b: values, length: 5, block: 8, sums });
    expect([heap.isMemoryShared(), sums[0]]).toEqual([false, 55]);
  });
  spy.mockRestore();
});
