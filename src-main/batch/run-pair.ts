import { existsSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { PairOutcome } from '../../src-shared/protocol/cohort.js';
import { InputError } from '../../src-solver/support/errors.js';
import { checkpointFor } from '../runtime/monitor.js';
import { registerFiles } from '../results/register-files.js';
import { isResultFile } from '../results/result-files.js';
import { checkResultFolder } from '../results/result-folder.js';
import { findSummary } from '../results/summary.js';
import { type BatchSettings, type Pair, failure } from './batch.js';
import { hashResult, outcomeOf, questionOf, recordPath, writeRecord } from './records.js';

/** A result of ours that has lost its result.json would be taken for someone's own files, and block the pair. */
async function clearRemains(folder: string, id: string): Promise<void> {
  const out = join(folder, id);
  if (!existsSync(recordPath(folder, id)) || !existsSync(out) || (await findSummary(out))) return;
  for (const name of (await readdir(out)).filter(isResultFile)) await rm(join(out, name));
}

async function register(settings: BatchSettings, pair: Pair): Promise<PairOutcome> {
  const { folder, options, save, choices } = settings;
  const { id, files, initial } = pair;
  const unnamed = (['template', 'reference'] as const).find((role) => !files[role]);
  if (unnamed) throw new InputError(`Its row of the manifest names no ${unnamed}.`);
  const question = await questionOf(settings, pair);
  const out = join(folder, id);
  await clearRemains(folder, id);
  // A record claims the folder, so one that holds someone's own files must be refused first.
  await checkResultFolder(out, true);
  await writeRecord(folder, id, { question, replaces: await hashResult(folder, id) });
  const inputs = {
    template: { path: files.template, ...choices.template },
    reference: { path: files.reference, ...choices.reference },
    templateMask: files.templateMask ? { path: files.templateMask } : undefined,
    referenceMask: files.referenceMask ? { path: files.referenceMask } : undefined,
    initial,
  };
  const summary = await registerFiles({ ...inputs, options, out, save, force: true }, { checkpoint: checkpointFor() });
  await writeRecord(folder, id, { question, answer: await hashResult(folder, id) });
  return outcomeOf(summary);
}

export function runPair(settings: BatchSettings, pair: Pair): Promise<PairOutcome> {
  return register(settings, pair).catch(failure);
}
