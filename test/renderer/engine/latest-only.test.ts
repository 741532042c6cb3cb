import { expect, test, vi } from 'vitest';
import { latestOnly } from '../../../src-renderer/engine/latest-only.js';

test('of the tasks that arrive while one runs, only the last is run', async () => {
  const enqueue = latestOnly();
  const done = [];
  for (const task of [1, 2, 3, 4]) enqueue(async () => void done.push(await Promise.resolve(task)));
  await vi.waitFor(() => expect(done).toEqual([1, 4]));
});
