import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { AtlasReport, LabelReport } from '../../src-shared/protocol/atlas.js';
import type { BatchEvent, SummaryRow } from '../../src-shared/protocol/cohort.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { Image } from '../../src-solver/image/image.js';
import { resolveOptions } from '../../src-solver/methods/schema.js';
import { InputError } from '../../src-solver/support/errors.js';
import { DEFAULT_GROUP_SETTINGS } from '../../src-solver/workflows/statistics/group-settings.js';
import { readSubjects } from '../atlas/read-subjects.js';
import { runAtlas } from '../atlas/run-atlas.js';
import { checkLabelFolder, labelImage, writeLabelled } from '../atlas/run-label.js';
import { ATLAS_FILES, type Executor, type Pair } from '../batch/batch.js';
import { localExecutor } from '../batch/local-executor.js';
import { readImage } from '../io/read-image.js';
import { resolveSaveNames } from '../results/result-files.js';
import { type RunOptions, monitored } from './monitored.js';
import { type WarningOptions, passOn } from './result.js';

/** As the flags of the two commands. */
interface GroupOptions extends Partial<RegistrationOptions>, RunOptions, WarningOptions {
  /** How many registrations run at once, each in a process of its own. */
  jobs?: number;
  encoding?: string;
  force?: boolean;
}

export interface AtlasOptions extends GroupOptions {
  /** The folder that is written, and from which a second call resumes. */
  out: string;
  rounds?: number;
  save?: readonly string[];
}

export interface LabelOptions extends GroupOptions {
  /** The path of a manifest or a folder. */
  atlases: string;
  /** Where to write the command's folder, if anywhere. */
  out?: string;
}

export interface Atlas {
  image: Image;
  /** If the subjects have labels. */
  labels?: Image;
  /** As atlas.json. Read its `warnings`. */
  report: AtlasReport;
  /** Each one's result is the folder `out/id`. */
  subjects: { id: string; status: SummaryRow['outcome']['status']; error?: string }[];
}

export interface Labels {
  labels: Image;
  confidence: Image;
  /** As result.json, with the volumes. Read its `warnings`. */
  report: LabelReport;
}

interface Prepared {
  pairs: Pair[];
  options: RegistrationOptions;
  executor: Executor;
  signal: AbortSignal;
}

function checkPath(path: unknown, what: string): void {
  if (typeof path !== 'string' || !path) throw new InputError(`${what} must be a path.`);
}

async function prepare(manifest: string, out: string, given: Omit<GroupOptions, 'force'>): Promise<Prepared> {
  const {
    jobs,
    encoding,
    threads,
    signal = new AbortController().signal,
    onProgress: _,
    onWarning,
    ...settings
  } = given;
  if (jobs !== undefined && !(Number.isInteger(jobs) && jobs >= 1))
    throw new InputError(`jobs must be a whole number from 1, not ${jobs}.`);
  const options = resolveOptions({ ...settings, method: settings.method ?? 'anatomical' });
  const { pairs, warnings } = await readSubjects(manifest, out, encoding);
  passOn(warnings, { onWarning });
  return { pairs, options, executor: localExecutor({ jobs, threads }), signal };
}

/** Builds the image that has a group's mean shape, and registers the group to it. `manifest` may be a folder of images. */
export async function atlas(manifest: string, given: AtlasOptions): Promise<Atlas> {
  checkPath(manifest, 'The manifest');
  checkPath(given?.out, 'The option out');
  const { out, rounds, save, force, ...rest } = given;
  const folder = resolve(out);
  const { options, ...job } = await prepare(manifest, folder, rest);
  const settings = { folder, options, save: resolveSaveNames(save), choices: {} };
  const onEvent = (event: BatchEvent): void => {
    if (event.kind === 'progress') given.onProgress?.({ stage: event.stage, fraction: event.fraction });
  };
  const { atlas: report, rows } = await monitored(given, () =>
    runAtlas({ ...job, settings, group: DEFAULT_GROUP_SETTINGS, rounds, force, onEvent }),
  );
  return {
    image: await readImage(join(folder, ATLAS_FILES.image)),
    labels: report.hasLabels ? await readImage(join(folder, ATLAS_FILES.labels), { as: 'labels' }) : undefined,
    report,
    subjects: rows.map(({ id, outcome: { status, error } }) => ({ id, status, error })),
  };
}

/** Labels the image at a path, from several labelled atlases. */
export async function label(image: string, given: LabelOptions): Promise<Labels> {
  checkPath(image, 'The image');
  checkPath(given?.atlases, 'The option atlases');
  const { atlases, out, force, ...rest } = given;
  const { pairs, ...job } = await prepare(atlases, out ? resolve(out) : '', rest);
  if (job.options.method !== 'anatomical')
    throw new InputError(`label registers by the method anatomical, not ${job.options.method}.`);
  if (out) await checkLabelFolder({ out, force });
  const labelled = await monitored(given, (monitor) =>
    labelImage({ ...job, image: { path: image }, atlases: pairs }, tmpdir(), monitor),
  );
  if (out) await writeLabelled(labelled, { out, force });
  const { labels, confidence, report } = labelled;
  return { labels, confidence, report };
}
