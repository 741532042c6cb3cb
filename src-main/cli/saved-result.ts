// What the commands that start from a result folder have in common.
import { join } from 'node:path';
import { checkOutputFile } from '../io/files/atomic.js';
import { type StoredResult, readResult } from '../results/read-result.js';
import { SUMMARY_FILE } from '../results/result-files.js';
import type { Arguments } from './arguments.js';
import type { Flags } from './command.js';
import { warn } from './terminal.js';

export const OUTPUT_FLAGS: Flags = {
  out: { value: 'FILE', required: true, help: 'The file to write.' },
  force: { help: 'Replace FILE if it exists.' },
};

/** Reads the folder in the first operand, and makes sure that the outputs overwrite none of it and no other input. */
export async function openSavedResult(
  args: Arguments,
  outputs: string[] = [args.required('out')],
): Promise<StoredResult> {
  const [folder, ...others] = args.operands;
  const result = await readResult(folder);
  const { converged, foldedShare, files } = result.summary;
  const own = result.store.isZip ? [folder] : [SUMMARY_FILE, ...files].map((file) => join(result.store.path, file));
  const inputs = [...others, ...own];
  for (const output of outputs) checkOutputFile(output, args.has('force'), inputs);
  if (!converged) warn(`The registration in ${folder} did not converge.`);
  if (foldedShare > 0) {
    warn(
      `The map in ${folder} folds at ${Number((100 * foldedShare).toPrecision(2))}% of the reference, and has no single inverse there.`,
    );
  }
  return result;
}
