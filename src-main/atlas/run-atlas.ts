// From a manifest's templates to the folder of an atlas: the rounds, and then a batch with the atlas as its reference.
import { existsSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { AtlasReport } from '../../src-shared/protocol/atlas.js';
import type { BatchEvent, CohortSummary } from '../../src-shared/protocol/cohort.js';
import type { Monitor, Warning } from '../../src-solver/contract/registration.js';
import { type Atlas, buildAtlas, deformationLeft } from '../../src-solver/workflows/atlas/atlas.js';
import { checkAtlasSettings } from '../../src-solver/workflows/atlas/schedule.js';
import { checkEnough } from '../../src-solver/workflows/atlas/survey.js';
import { ATLAS_FILES, GROUP_FOLDER, type Pair, type Recentring, SUMMARY_FILE } from '../batch/batch.js';
import { removeGroupFiles } from '../batch/group-files.js';
import { type Batch, completeBatch, inBatchFolder } from '../batch/run-batch.js';
import { awaitEarlierJob } from '../batch/slurm/executor.js';
import { claimVolumes, removeVolumes } from '../batch/volumes.js';
import { writeAtomically } from '../io/files/atomic.js';
import { writeImage } from '../io/write-image.js';
import { formatJson } from '../results/summary.js';
import { checkpointFor } from '../runtime/monitor.js';
import { packageVersion } from '../version.js';
import { atlasState, backFile, basisOf, memoryIn, publishAtlas, refuseForeignAtlas } from './atlas-folder.js';
import { fileMembers, matchIn } from './file-members.js';

/** Its pairs need no reference. */
export interface AtlasJob extends Omit<Batch, 'leftOut'> {
  rounds?: number;
}

export interface AtlasSummary extends CohortSummary {
  atlas: AtlasReport;
}

/** The share of the progress that the rounds take. The last batch also checks each map, and writes all its files. */
const BUILDING = 0.7;
/** Beyond a voxel, and beyond this share of its longest side, the atlas is not the group's mean shape. */
const MOST_DEFORMATION_LEFT = 0.01;

/** Running it again does only what is missing. If a subject or an option has changed, that is everything. */
export function runAtlas(job: AtlasJob): Promise<AtlasSummary> {
  const { folder, options } = job.settings;
  checkAtlasSettings({ options, rounds: job.rounds });
  checkEnough(job.pairs.length, []);
  refuseForeignAtlas(folder);
  return inBatchFolder(job, () => job.executor.keepingWorkers?.(() => fillFolder(job)) ?? fillFolder(job));
}

async function fillFolder(job: AtlasJob): Promise<AtlasSummary> {
  const { folder } = job.settings;
  await claimVolumes(folder, job.pairs);
  const atlas = await runRounds(job);
  await publishAtlas(folder, atlas);
  const summary = await completeBatch(batchOnto(atlas, job));
  const report = await reportOn(atlas, summary, job);
  await writeAtomically(join(folder, ATLAS_FILES.report), formatJson(report));
  return { atlas: report, ...summary };
}

/** So that nothing takes the results of an earlier atlas for those of the one that is being built. */
async function withdrawTables(folder: string): Promise<void> {
  for (const name of [ATLAS_FILES.report, SUMMARY_FILE]) await rm(join(folder, name), { force: true });
  await removeVolumes(folder);
  removeGroupFiles(join(folder, GROUP_FOLDER));
}

async function runRounds({ settings, pairs, executor, rounds, force, signal, onEvent }: AtlasJob): Promise<Atlas> {
  const { folder, options, choices } = settings;
  const working = atlasState(folder, 'round');
  let detail = '';
  const monitor: Monitor = {
    checkpoint: checkpointFor(signal),
    onProgress: ({ stage, fraction }) => onEvent({ kind: 'progress', stage, fraction: BUILDING * fraction, detail }),
  };
  await awaitEarlierJob(working, (stage) => monitor.onProgress!({ stage, fraction: 0 }), signal);
  if (force) await rm(atlasState(folder), { recursive: true, force: true });
  await mkdir(atlasState(folder), { recursive: true });
  const members = fileMembers({
    pairs,
    executor,
    signal,
    choices: { template: choices.template },
    folder: working,
    onDetail: (text) => (detail = text),
    async referenceFiles(image) {
      const reference = join(working, ATLAS_FILES.image);
      await withdrawTables(folder);
      await writeImage(reference, image);
      return { reference };
    },
  });
  const memory = await memoryIn(folder, await basisOf(pairs, settings, { options, rounds }));
  const atlas = await buildAtlas(members, { options, rounds }, memory, monitor);
  if (!atlas.back) await rm(working, { recursive: true, force: true });
  return atlas;
}

/** A subject without one is registered afresh. */
function recentringOf(id: string, atlas: Atlas, folder: string): Recentring | undefined {
  const result = atlasState(folder, 'round', id);
  if (!atlas.back || atlas.leftOut.some((subject) => subject.id === id) || !existsSync(result)) return undefined;
  return { result, field: backFile(folder, atlas), global: atlas.back.global };
}

function batchOnto(atlas: Atlas, job: AtlasJob): Batch {
  const { labels, leftOut } = atlas;
  const { folder, choices } = job.settings;
  const reference = join(folder, ATLAS_FILES.image);
  const referenceLabels = labels && join(folder, ATLAS_FILES.labels);
  const pairs = job.pairs.map((pair): Pair => {
    const files = { ...pair.files, reference, referenceLabels, referenceMask: undefined };
    return {
      ...pair,
      reference: ATLAS_FILES.image,
      files,
      initial: undefined,
      recentring: recentringOf(pair.id, atlas, folder),
    };
  });
  const onEvent = (event: BatchEvent): void =>
    job.onEvent(event.kind === 'progress' ? { ...event, fraction: BUILDING + (1 - BUILDING) * event.fraction } : event);
  return { ...job, settings: { ...job.settings, choices: { template: choices.template } }, pairs, leftOut, onEvent };
}

async function reportOn(atlas: Atlas, { rows }: CohortSummary, { settings, signal }: AtlasJob): Promise<AtlasReport> {
  const { folder, options, command, save } = settings;
  const { rounds, leftOut } = atlas;
  const averaged = rows.filter(({ id, outcome }) => outcome.figures && !leftOut.some((subject) => subject.id === id));
  const matches = save.includes('displacement') ? averaged.map((row) => matchIn(folder, row)) : [];
  const meanDeformation =
    matches.length > 0
      ? await deformationLeft(atlas, matches, options, { checkpoint: checkpointFor(signal) })
      : undefined;
  const warnings = leftOut.map(({ id, reason }): Warning => ({
    code: 'left-out',
    message: `${id} is left out of the atlas. ${reason}`,
  }));
  if (
    meanDeformation !== undefined &&
    meanDeformation > Math.max(1, MOST_DEFORMATION_LEFT * Math.max(...atlas.image.grid.size))
  ) {
    const message =
      `The atlas is still ${meanDeformation.toFixed(1)} voxels from the group's mean shape. ` +
      'Check that the subjects are alike, or allow more with --rounds.';
    warnings.push({ code: 'not-converged', message });
  }
  return {
    software: `MongeReg ${packageVersion()}`,
    command,
    method: options.method,
    subjects: rows.length - leftOut.length,
    hasLabels: !!atlas.labels,
    leftOut,
    rounds,
    meanDeformation,
    warnings,
  };
}
