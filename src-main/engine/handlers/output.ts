import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { OutputCalls } from '../../../src-shared/protocol/calls.js';
import { mapRoles } from '../../../src-shared/protocol/images.js';
import type { RunId } from '../../../src-shared/protocol/runs.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { applyToImage } from '../../exports/apply-image.js';
import { applyToPoints } from '../../exports/apply-points.js';
import { exportResult, exportedFiles } from '../../exports/export-result.js';
import { writeFieldMap } from '../../exports/field-map.js';
import { distortionIn, undistortImage } from '../../exports/undistort-image.js';
import { checkOutputFile, writeAtomically } from '../../io/files/atomic.js';
import type { InputRecords } from '../../results/summary.js';
import { type PairResult, writeResult } from '../../results/write-result.js';
import { formatCsv } from '../../tables/csv.js';
import { finishCheck } from '../check-run.js';
import type { Handlers } from '../context.js';
import { checkpointFor } from '../../runtime/monitor.js';
import type { Store } from '../store.js';

function resultOf(store: Store, run: RunId): PairResult {
  const { info, registration } = store.run(run);
  const inputs = { ...mapRoles(info.inputs, (id) => store.image(id).record), transforms: info.transforms };
  const seconds = { read: 0, solve: info.seconds };
  const pair = store.pair(info.inputs);
  return { registration, pair, inputs: inputs as InputRecords, seconds };
}

// The user has agreed to replace what lies at a target, so every writer is forced.
export const handlers: Handlers<OutputCalls> = {
  async exportResult({ run, target }, { store, signal, destinationOf }) {
    await finishCheck(store, run, signal);
    await writeResult(
      destinationOf(target),
      resultOf(store, run),
      { force: true },
      { checkpoint: checkpointFor(signal) },
    );
  },

  async exportRun({ run, format, inverse, target }, { store, signal, destinationOf, isCopy }) {
    if (format === 'report') await finishCheck(store, run, signal);
    const { registration, pair, inputs } = resultOf(store, run);
    const job = { format, inverse, out: destinationOf(target), portable: isCopy(target) };
    // The dialog asked about replacing the chosen file, and knows nothing of one that goes with it.
    const taken = existsSync(job.out) ? undefined : exportedFiles(job).find(existsSync);
    if (taken)
      throw new InputError(`This export also writes ${basename(taken)}, which already exists. Choose another name.`);
    const source = { registration, inputs, pair: () => Promise.resolve(pair) };
    return { warnings: await exportResult(source, job) };
  },

  async exportFieldMap({ run, target, ...choice }, { store, destinationOf }) {
    return { warnings: await writeFieldMap(destinationOf(target), store.run(run).registration, choice) };
  },

  async applyToImage(
    { run, source, target, inverse, labels, conserveMass, resolution, undistort },
    { store, pathOf, destinationOf },
  ) {
    const [image, out] = [pathOf(source), destinationOf(target)];
    checkOutputFile(out, true, [image]);
    const job = { image, out, inverse, labels, conserveMass, resolution };
    if (!undistort) return { warnings: await applyToImage(store.run(run).registration.transform, job) };
    return { warnings: await undistortImage(distortionIn(store.run(run).registration), { ...job, undistort }) };
  },

  async applyToPoints({ run, source, from, target }, { store, pathOf, destinationOf }) {
    const [table, out] = [pathOf(source), destinationOf(target)];
    checkOutputFile(out, true, [table]);
    return { warnings: await applyToPoints(store.run(run).registration.transform, { table, from, out }) };
  },

  exportTable: ({ rows, target }, { destinationOf }) => writeAtomically(destinationOf(target), formatCsv(rows)),
};
