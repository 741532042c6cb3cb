import { tmpdir } from 'node:os';
import * as v from 'valibot';
import type { Finding, Question } from '../../src-shared/protocol/stats.js';
import type { Image } from '../../src-solver/image/image.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { EffectMaps } from '../../src-solver/workflows/morphometry/morphometry.js';
import { FRAMES_ALONG } from '../../src-solver/workflows/morphometry/prediction/along.js';
import {
  DEFAULT_MORPHOMETRY_SETTINGS,
  type MorphometrySettings,
} from '../../src-solver/workflows/morphometry/settings.js';
import { TEST_LIMITS } from '../../src-solver/workflows/statistics/group-settings.js';
import { type Analysis, analyse, imageAt } from '../stats/analyse.js';
import { readSubjectTable } from '../stats/read-design.js';
import { runStats } from '../stats/write-stats.js';
import { type RunOptions, monitored } from './monitored.js';

/** As the flags of `mongereg stats`. */
export interface StatsOptions extends Question, Partial<MorphometrySettings>, RunOptions {
  /** Paths. */
  table: string;
  mask?: string;
  reference?: string;
  encoding?: string;
  /** Where to write the command's folder, if anywhere. */
  out?: string;
  force?: boolean;
}

export interface Stats extends EffectMaps {
  /** As stats.json. Read its `warnings` and `leftOut`. */
  report: Finding;
  /** With `predict`. Of two groups, the first is 0 and the second 1. */
  predictions?: { id: string; true: number; predicted: number }[];
  /** With `predict`: five images, from −2 to +2 standard deviations of the variable. */
  along?: Image[];
}

const NAMES = v.optional(v.array(v.string()));
const TEXT = v.optional(v.string());
const SWITCH = v.optional(v.boolean());

function within([least, most]: readonly [number, number]): v.GenericSchema<number> {
  return v.pipe(v.number(), v.minValue(least), v.maxValue(most));
}

const OPTIONS = v.strictObject({
  table: v.string(),
  test: v.string(),
  ...v.entriesFromList(['adjust', 'groups', 'categorical'], NAMES),
  ...v.entriesFromList(['subject', 'unit', 'mask', 'reference', 'encoding', 'out'], TEXT),
  ...v.entriesFromList(['predict', 'fdr', 'force'], SWITCH),
  contrast: v.optional(v.picklist(['between', 'within'])),
  permutations: v.optional(v.pipe(within(TEST_LIMITS.permutations), v.integer())),
  seed: v.optional(v.pipe(within(TEST_LIMITS.seed), v.integer())),
  smoothingMm: v.optional(within(TEST_LIMITS.smoothingMm)),
  ...v.entriesFromList(['threads', 'signal', 'onProgress'], v.optional(v.unknown())),
});

function settingsOf(options: StatsOptions): MorphometrySettings {
  const [issue] = v.safeParse(OPTIONS, options).issues ?? [];
  if (issue)
    throw new InputError(`stats cannot take the option ${v.getDotPath(issue) ?? 'list'} so. ${issue.message}.`);
  const entries = Object.entries(DEFAULT_MORPHOMETRY_SETTINGS);
  return Object.fromEntries(
    entries.map(([name, usual]) => [name, options[name as keyof StatsOptions] ?? usual]),
  ) as MorphometrySettings;
}

function published(analysis: Analysis): Stats {
  const { maps, finding, design, prediction } = analysis;
  const { values } = design.variables.tested;
  return {
    ...maps,
    report: finding,
    predictions: prediction?.predicted.maps.map((predicted, scan) => ({
      id: design.ids[scan],
      true: values[scan],
      predicted,
    })),
    along: prediction && FRAMES_ALONG.map((deviations) => imageAt(analysis, deviations)),
  };
}

/** Finds where local size goes with a column of the table, in the folder of a batch or an atlas. */
export async function stats(folder: string, options: StatsOptions): Promise<Stats> {
  const settings = settingsOf(options);
  const { out, force, mask, reference } = options;
  const table = await readSubjectTable(options.table, options.encoding);
  const request = { folder, table, question: options, settings, mask, reference };
  return monitored(options, async (monitor) => {
    const analysis = out
      ? (await runStats(request, { out, force }, monitor)).analysis
      : await analyse(request, tmpdir(), monitor);
    analysis.close();
    return published(analysis);
  });
}
