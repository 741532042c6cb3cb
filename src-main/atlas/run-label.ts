// From an image and a manifest of labelled atlases to the folder of `mongereg label`.
import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { sizeUnit, voxelSize } from '../../src-shared/measure/size-change.js';
import type { LabelReport, LabelVolume } from '../../src-shared/protocol/atlas.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { Monitor, Warning } from '../../src-solver/contract/registration.js';
import type { Image } from '../../src-solver/image/image.js';
import { type Fusion, fuseLabels } from '../../src-solver/workflows/fusion/fusion.js';
import type { Executor, Pair } from '../batch/batch.js';
import { FileStore } from '../batch/file-store.js';
import { withPartial, writeNew } from '../io/files/atomic.js';
import { type ImageChoice, openImage } from '../io/read-image.js';
import { writeImage } from '../io/write-image.js';
import type { ImageFile } from '../jobs/file-opener.js';
import { type Destination, checkResultFolder, fillResultFolder } from '../results/folder/result-folder.js';
import { describeInput } from '../results/inputs.js';
import type { FolderRecord, InputRecord } from '../results/summary.js';
import { formatCsv } from '../tables/csv.js';
import { writeLabels } from './atlas-folder.js';
import { fileMembers } from './file-members.js';

export const LABEL_FILES = {
  labels: 'labels.nii.gz',
  confidence: 'confidence.nii.gz',
  volumes: 'volumes.csv',
} as const;

export interface LabelJob {
  image: ImageFile;
  atlases: readonly Pair[];
  /** Which part of each atlas's file is the image. */
  atlasChoice?: ImageChoice;
  options: RegistrationOptions;
  executor: Executor;
  signal: AbortSignal;
}

export interface Labelled extends Pick<Fusion, 'labels' | 'confidence'> {
  image: Image;
  record: InputRecord;
  report: LabelReport;
}

export type LabelSummary = FolderRecord & LabelReport & { inputs: { image: InputRecord } };

function volumesOf({ labels, confidence, known }: Fusion): LabelVolume[] {
  const tallies = new Map(known.map(({ value }) => [value, { voxels: 0, confidence: 0 }]));
  for (let at = 0; at < labels.data.length; at++) {
    const tally = labels.data[at] && tallies.get(labels.data[at]);
    if (!tally) continue;
    tally.voxels++;
    tally.confidence += confidence.data[at];
  }
  return known.map(({ id, name, value }) => {
    const { voxels, confidence: sum } = tallies.get(value)!;
    return {
      label: id,
      name,
      volume: voxels * voxelSize(labels.grid),
      voxels,
      confidence: voxels ? sum / voxels : undefined,
    };
  });
}

/** @param scratch A folder in which the registrations may lie for a while. */
export async function labelImage(job: LabelJob, scratch: string, monitor: Monitor): Promise<Labelled> {
  const {
    image: { path, ...choice },
    atlases,
    options,
    executor,
    signal,
  } = job;
  const opened = await openImage(path, choice);
  const fusion = await withPartial(scratch, async (folder) => {
    await mkdir(folder);
    const members = fileMembers({
      pairs: atlases,
      executor,
      signal,
      choices: { template: job.atlasChoice, reference: choice },
      folder,
      referenceFiles: async () => ({ reference: resolve(path) }),
    });
    const stores: FileStore[] = [];
    const createStore = (length: number): FileStore => stores[stores.push(new FileStore(folder, length)) - 1];
    return fuseLabels(opened.image, members, { options, createStore }, monitor).finally(() => {
      for (const store of stores) store.close();
    });
  });
  const { labels, confidence, rule, leftOut } = fusion;
  const warnings: Warning[] = [...fusion.warnings, ...opened.warnings];
  const converged = !warnings.some(({ code }) => code === 'not-converged');
  const [unit, volumes] = [sizeUnit(labels.grid), volumesOf(fusion)];
  const report = {
    method: options.method,
    options,
    fusion: rule,
    converged,
    atlases: fusion.atlases,
    leftOut,
    warnings,
    unit,
    volumes,
  };
  return { image: opened.image, record: await describeInput(opened, choice), labels, confidence, report };
}

export function checkLabelFolder(destination: Destination): Promise<void> {
  return checkResultFolder(destination, Object.values(LABEL_FILES));
}

export function writeLabelled(
  { labels, confidence, record, report }: Labelled,
  destination: Destination,
): Promise<LabelSummary> {
  return fillResultFolder(destination, async (staged) => {
    const rows = report.volumes.map((row) => [
      row.label,
      row.name,
      row.volume,
      report.unit,
      row.voxels,
      row.confidence,
    ]);
    await writeLabels(join(staged, LABEL_FILES.labels), labels);
    await writeImage(join(staged, LABEL_FILES.confidence), confidence);
    await writeNew(
      join(staged, LABEL_FILES.volumes),
      formatCsv([['label', 'name', 'volume', 'unit', 'voxels', 'confidence'], ...rows]),
    );
    return { ...report, inputs: { image: record }, files: Object.values(LABEL_FILES) };
  });
}
