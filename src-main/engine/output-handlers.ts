import type { OutputCalls } from '../../src-shared/protocol/calls.js';
import { mapRoles } from '../../src-shared/protocol/images.js';
import type { RunId } from '../../src-shared/protocol/runs.js';
import { applyToImage } from '../exports/apply-image.js';
import { applyToPoints } from '../exports/apply-points.js';
import { exportTransform } from '../exports/export-transform.js';
import type { Mapping } from '../exports/mapping.js';
import { checkOutputFile, writeAtomically } from '../io/atomic.js';
import type { InputRecords } from '../results/summary.js';
import { writeResult } from '../results/write-result.js';
import { formatCsv } from '../tables/csv.js';
import type { Handlers } from './context.js';
import { checkpointFor } from './monitor.js';
import type { Store } from './store.js';

function mappingOf(store: Store, run: RunId): Mapping {
  const { template, registration } = store.registeredStudy(run);
  return { transform: registration.transform, templateGrid: template.grid };
}

// The user has agreed to replace what lies at a target, so every writer is forced.
export const handlers: Handlers<OutputCalls> = {
  async exportResult({ run, target }, { store, signal, destinationOf }) {
    const { info, registration } = store.run(run);
    const { template, reference, templateMask, referenceMask } = info.inputs;
    const inputs = mapRoles({ template, reference, templateMask, referenceMask }, (id) => store.image(id).record);
    const seconds = { read: 0, solve: info.seconds };
    const result = { registration, pair: store.pair(info.inputs), inputs: inputs as InputRecords, seconds };
    await writeResult(destinationOf(target), result, { force: true }, { checkpoint: checkpointFor(signal) });
  },

  async exportRun({ run, format, inverse, target }, { store, destinationOf }) {
    return { warnings: await exportTransform(mappingOf(store, run), { format, inverse, out: destinationOf(target) }) };
  },

  async applyToImage({ run, source, target, inverse, labels, conserveMass }, { store, pathOf, destinationOf }) {
    const [image, out] = [pathOf(source), destinationOf(target)];
    checkOutputFile(out, true, [image]);
    return { warnings: await applyToImage(mappingOf(store, run), { image, out, inverse, labels, conserveMass }) };
  },

  async applyToPoints({ run, source, from, target }, { store, pathOf, destinationOf }) {
    const [table, out] = [pathOf(source), destinationOf(target)];
    checkOutputFile(out, true, [table]);
    return { warnings: await applyToPoints(mappingOf(store, run), { table, from, out }) };
  },

  exportTable: ({ rows, target }, { destinationOf }) => writeAtomically(destinationOf(target), formatCsv(rows)),
};
