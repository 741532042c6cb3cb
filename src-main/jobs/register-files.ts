// A job from files to a result folder.
import { during } from '../../src-solver/contract/progress.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import { traitsOf, wasSolved } from '../../src-solver/methods/catalogue.js';
import type { WarmStart } from '../../src-solver/workflows/pair/register.js';
import { type Destination, checkResultFolder } from '../results/folder/result-folder.js';
import { checkSaveNames, expectedFiles, resolveSaveNames } from '../results/result-files.js';
import type { ResultSummary } from '../results/summary.js';
import type { TransformSource } from '../results/transform-source.js';
import { type SaveOptions, writeResult } from '../results/write-result.js';
import { type FileOpener, type ImageFile, fileOpener } from './file-opener.js';
import type { Job } from './job.js';
import { checkJob, runJob } from './runner.js';

export interface FileJob extends Job<ImageFile, TransformSource>, SaveOptions, Destination {}

/** The share of the progress that has passed when writing starts. */
const WRITING = 0.9;

/** All that can be refused is refused before the solve. */
export async function registerFiles(
  job: FileJob,
  monitor: Monitor = {},
  opener: FileOpener = fileOpener,
  warmStart?: WarmStart,
): Promise<ResultSummary> {
  const [options, save] = [checkJob(job), resolveSaveNames(job.save)];
  if (wasSolved(options)) checkSaveNames(save, traitsOf(options).deforms);
  await checkResultFolder(job, expectedFiles(save, options));
  monitor.onProgress?.({ stage: 'Reading', fraction: 0 });
  const result = await runJob(job, opener, { monitor: during(monitor, 0, WRITING), warmStart });
  monitor.onProgress?.({ stage: 'Writing', fraction: WRITING });
  return writeResult(job.out, result, job, monitor);
}
