import { stat } from 'node:fs/promises';
import { product } from '../../src-solver/image/matrix.js';
import { openStored } from '../io/detect.js';
import { headroom } from '../runtime/headroom.js';
import { MOST_DEFAULT_THREADS, usableCores } from '../runtime/threads.js';
import type { Pair } from './batch.js';

export interface Capacity {
  /** How many pairs run at once. */
  jobs: number;
  /** For each of them. */
  threads: number;
}

export interface Machine {
  cores: number;
  freeBytes: number;
}

/** Upper bounds of a worker's peak memory, over the methods, with every file saved. */
const WORKER_BYTES = 300e6;
const BYTES_PER_VOXEL = 500;
const USABLE_SHARE = 0.85;
/** File size is only a hint of image size, so this many of the largest files are opened. */
const FILES_OPENED = 4;

/** Pairs side by side scale better than threads, so threads get only the cores that jobs leave over. */
export function fitCapacity(pairs: number, voxels: number, machine: Machine, wanted: Partial<Capacity>): Capacity {
  const byMemory = (USABLE_SHARE * machine.freeBytes) / (WORKER_BYTES + BYTES_PER_VOXEL * voxels);
  const byCores = machine.cores / (wanted.threads ?? 1);
  const jobs = Math.max(1, Math.min(pairs, wanted.jobs ?? Math.floor(Math.min(byMemory, byCores))));
  return {
    jobs,
    threads: wanted.threads ?? Math.max(1, Math.min(MOST_DEFAULT_THREADS, Math.floor(machine.cores / jobs))),
  };
}

/** A file that cannot be read counts for nothing here. Its pair reports the cause. */
async function mostVoxels(pairs: readonly Pair[]): Promise<number> {
  const sizes = new Map<string, number>();
  for (const path of new Set(pairs.flatMap(({ files }) => [files.template, files.reference]))) {
    const found = await stat(path).catch(() => undefined);
    if (found) sizes.set(path, found.isDirectory() ? Number.MAX_SAFE_INTEGER : found.size);
  }
  let most = 0;
  for (const [path] of [...sizes].toSorted((a, b) => b[1] - a[1]).slice(0, FILES_OPENED)) {
    most = Math.max(
      most,
      await openStored(path).then(
        ({ size }) => product(size),
        () => 0,
      ),
    );
  }
  return most;
}

export async function chooseCapacity(pairs: readonly Pair[], wanted: Partial<Capacity>): Promise<Capacity> {
  const voxels = wanted.jobs ? 0 : await mostVoxels(pairs);
  return fitCapacity(pairs.length, voxels, { cores: usableCores(), freeBytes: headroom().bytes }, wanted);
}
