// What a batch is, and what the two executors have in common.
import { join } from 'node:path';
import type { PairLabel, PairOutcome } from '../../src-shared/protocol/cohort.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { Affine } from '../../src-solver/image/matrix.js';
import type { ImageChoice } from '../io/read-image.js';
import type { SaveName } from '../results/result-files.js';
import type { TransformSource } from '../results/transform-source.js';

/** Absolute paths. */
export interface PairFiles {
  template: string;
  reference: string;
  templateMask?: string;
  referenceMask?: string;
  templateLabels?: string;
  referenceLabels?: string;
}

export interface Pair extends PairLabel {
  files: PairFiles;
  /** What its run starts from, by absolute paths. */
  initial?: readonly TransformSource[];
  /** Set if its map is known already, from the last round of an atlas. */
  recentring?: Recentring;
}

export interface Recentring {
  /** The subject's result folder in that round. */
  result: string;
  /** The inverse of the round's mean map: the file of its field, and its global part. */
  field: string;
  global: Affine;
}

/** What all pairs share. It is plain data, so that it can travel to another process or machine. */
export interface BatchSettings {
  folder: string;
  options: RegistrationOptions;
  save: readonly SaveName[];
  /** Which part of each file is the image. */
  choices: { template?: ImageChoice; reference?: ImageChoice };
  /** The command line's arguments, for each result.json. */
  command?: readonly string[];
}

export interface PairListener {
  onStart?(pair: Pair): void;
  onOutcome(pair: Pair, outcome: PairOutcome): void;
}

/** Reports one outcome for every pair, unless the signal stops it first. */
export interface Executor {
  (settings: BatchSettings, pairs: readonly Pair[], listener: PairListener, signal: AbortSignal): Promise<void>;
  /** Keeps its workers from one call to the next while the work lasts. A new worker is slow for its first few pairs. */
  keepingWorkers?<Value>(work: () => Promise<Value>): Promise<Value>;
}

export const SUMMARY_FILE = 'summary.csv';
export const VOLUMES_FILE = 'volumes.csv';
export const GROUP_FOLDER = 'group-results';
/** What `atlas` writes beside its batch. The report comes last and goes first. */
export const ATLAS_FILES = { image: 'atlas.nii.gz', labels: 'atlas-labels.nii.gz', report: 'atlas.json' } as const;

/** Where a batch keeps its own books. No id begins with a dot. */
export function statePath(folder: string, ...parts: string[]): string {
  return join(folder, '.batch', ...parts);
}

export function failure(cause: unknown): PairOutcome {
  return { status: 'failed', error: cause instanceof Error ? cause.message : String(cause) };
}
