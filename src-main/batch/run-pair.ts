import { join } from 'node:path';
import type { PairOutcome } from '../../src-shared/protocol/cohort.js';
import type { Solve } from '../../src-solver/contract/solve.js';
import { InputError } from '../../src-solver/support/errors.js';
import { recentredSolve } from '../../src-solver/workflows/atlas/recentre.js';
import { readField } from '../io/field.js';
import { readResult } from '../results/read-result.js';
import { checkpointFor } from '../runtime/monitor.js';
import type { ImageFile } from '../jobs/file-opener.js';
import { registerFiles } from '../jobs/register-files.js';
import { checkResultFolder } from '../results/folder/result-folder.js';
import { SharedReference } from '../jobs/shared-reference.js';
import { type BatchSettings, type Pair, type Recentring, failure } from './batch.js';
import { hashResult, outcomeOf, questionOf, writeRecord } from './records.js';

/** A worker runs one pair after another, and in a cohort they all have one reference. */
const shared = new SharedReference();

function fileAt(path: string | undefined): ImageFile | undefined {
  return path ? { path } : undefined;
}

async function recentred({ result, field, global }: Recentring): Promise<Solve> {
  const { transform, summary } = await readResult(result);
  return recentredSolve({ field: await readField(field), global }, await transform(), summary);
}

async function register(settings: BatchSettings, pair: Pair): Promise<PairOutcome> {
  const { folder, options, save, choices, command } = settings;
  const { id, files, initial } = pair;
  const unnamed = (['template', 'reference'] as const).find((role) => !files[role]);
  if (unnamed) throw new InputError(`Its row of the manifest names no ${unnamed}.`);
  const question = await questionOf(settings, pair);
  const out = join(folder, id);
  // A record claims the folder, so one that holds someone's own files must be refused first.
  await checkResultFolder({ out, force: true }, []);
  await writeRecord(folder, id, { question, replaces: await hashResult(folder, id) });
  const inputs = {
    template: { path: files.template, ...choices.template },
    reference: { path: files.reference, ...choices.reference },
    templateMask: fileAt(files.templateMask),
    referenceMask: fileAt(files.referenceMask),
    labels: { template: fileAt(files.templateLabels), reference: fileAt(files.referenceLabels) },
    initial,
  };
  const job = { ...inputs, options, out, save, command, force: true };
  const known = pair.recentring && { solve: await recentred(pair.recentring) };
  const summary = await registerFiles(job, { checkpoint: checkpointFor() }, shared.openerFor(job), known);
  await writeRecord(folder, id, { question, answer: await hashResult(folder, id) });
  return outcomeOf(summary);
}

export function runPair(settings: BatchSettings, pair: Pair): Promise<PairOutcome> {
  return register(settings, pair).catch(failure);
}
