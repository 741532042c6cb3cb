import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { isMemoryShared, setHeadroomGauge } from '../../src-solver/kernels/heap.js';
import { Pool } from '../../src-solver/kernels/pool.js';
import { setPool, threadCount } from '../../src-solver/kernels/runtime.js';
import { unpackedFile } from '../package-files.js';
import { groupCores } from './control-groups.js';
import { headroom } from './headroom.js';

export const MOST_THREADS = 256;
/** The kernels are bound by memory bandwidth well before this many threads. */
export const MOST_DEFAULT_THREADS = 8;

let workers: Worker[] = [];

// Every front end that runs kernels loads this file.
setHeadroomGauge(headroom);

export function usableCores(): number {
  return Math.min(availableParallelism(), groupCores());
}

/**
 * Sets how many threads the kernels use from now on; call it between solves. The workers stay alive for later solves
 * without keeping the process alive.
 */
export function setThreads(threads: number = Math.min(usableCores(), MOST_DEFAULT_THREADS)): void {
  if (threads === threadCount() || !isMemoryShared()) return;
  for (const worker of workers) void worker.terminate();
  const pool = threads > 1 ? new Pool(threads) : undefined;
  setPool(pool);
  workers = Array.from({ length: threads - 1 }, (_, index) => {
    const script = unpackedFile('dist', 'node', 'kernel-worker.js');
    const worker = new Worker(script, { workerData: pool?.ticket(index + 1), execArgv: [] });
    // The calling thread takes the share of a worker that could not start, so the result is the same.
    worker.on('error', (error) => process.emitWarning(`A worker thread could not start: ${error.message}`));
    worker.unref();
    return worker;
  });
}
