// The records of a project, one to a file and not compressed, so that each is written once and quickly.
import { closeSync, existsSync, fstatSync, openSync, readSync, readdirSync } from 'node:fs';
import { link, readdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { ImageId } from '../../src-shared/protocol/images.js';
import { decode, encodeParts } from '../../src-shared/protocol/wire.js';
import type { Image } from '../../src-solver/image/image.js';
import { mapOf } from '../../src-solver/contract/maps.js';
import { METHOD_MAPS } from '../../src-solver/methods/catalogue.js';
import { isLinear } from '../../src-solver/transform/chain.js';
import { REMOVE_ALL, withPartial, writeAtomically } from '../io/files/atomic.js';
import { renameWithRetries } from '../io/files/durable.js';
import type { HeldRun } from '../project/held.js';
import { type RunRecord, runOf, runRecord } from '../project/run-record.js';

const RUN_ENDING = '.run';
/** Bytes in one read. Node refuses 2 GiB, which the run of a large CT exceeds. */
const LARGEST_READ = 1 << 30;
/** Between two images of a run, time for the page's calls to arrive and go first. */
const PAUSE_MS = 10;

export const runFile = (id: string): string => encodeURIComponent(id) + RUN_ENDING;
export const imageFile = (id: string): string => `${encodeURIComponent(id)}.image`;

export function writeRecord(path: string, record: unknown): Promise<void> {
  return writeAtomically(path, encodeParts(record));
}

export function readRecord<Record>(path: string): Record {
  const file = openSync(path, 'r');
  try {
    const bytes = new Uint8Array(fstatSync(file).size);
    for (let done = 0, count = 1; done < bytes.length && count > 0; done += count) {
      count = readSync(file, bytes.subarray(done, done + LARGEST_READ));
    }
    return decode<Record>(bytes);
  } finally {
    closeSync(file);
  }
}

/** Computes the run's lazy images one at a time, so that a view waits for one at most. */
async function writeRun(path: string, run: HeldRun): Promise<void> {
  const { registration } = run;
  const steps: (() => unknown)[] = [
    () => isLinear(registration.transform.chain) || registration.transform.inverse(),
    () => registration.reduction ?? registration.warped(),
    ...METHOD_MAPS.filter(({ name }) => name in registration).map((map) => () => mapOf(registration, map.name)),
  ];
  for (const compute of steps) await setTimeout(PAUSE_MS).then(compute);
  await writeRecord(path, runRecord(run));
}

/** Goes by the object and not by the id, because a run is replaced under its id when its check ends. */
const filesOf = new WeakMap<HeldRun, Set<string>>();

function linkOver(original: string, path: string): Promise<void> {
  return withPartial(dirname(path), async (partial) => {
    await link(original, partial);
    renameWithRetries(partial, path);
  });
}

/** Makes sure that a folder has a run. A link to a file that it is in already costs nothing, but cannot reach another disk. */
export async function keepRun(folder: string, run: HeldRun): Promise<void> {
  const path = join(folder, runFile(run.info.id));
  const files = [...(filesOf.get(run) ?? [])].filter((file) => existsSync(file));
  if (files.includes(path)) return;
  await (files.length > 0 ? linkOver(files[0], path).catch(() => writeRun(path, run)) : writeRun(path, run));
  filesOf.set(run, new Set([...files, path]));
}

/** A run that cannot be read is left out, since the engine must start all the same. */
export function runsIn(folder: string, imageOf: (id: ImageId) => Image): HeldRun[] {
  return readdirSync(folder).flatMap((name) => {
    try {
      return name.endsWith(RUN_ENDING) ? [runOf(readRecord<RunRecord>(join(folder, name)), imageOf)] : [];
    } catch (error) {
      console.error(`${name} could not be read: ${(error as Error).message}`);
      return [];
    }
  });
}

export async function removeFiles(folder: string, isUnwanted: (name: string) => boolean): Promise<void> {
  const names = (await readdir(folder)).filter(isUnwanted);
  await Promise.all(names.map((name) => rm(join(folder, name), REMOVE_ALL)));
}

export function removeRunsExcept(folder: string, ids: readonly string[]): Promise<void> {
  const wanted = new Set(ids.map(runFile));
  return removeFiles(folder, (name) => name.endsWith(RUN_ENDING) && !wanted.has(name));
}
