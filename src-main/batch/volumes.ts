// volumes.csv: the size and the Dice of every label in every subject.
import { existsSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { LabelTable } from '../../src-shared/measure/measurements.js';
import type { VolumeRow } from '../../src-shared/protocol/atlas.js';
import type { PairOutcome } from '../../src-shared/protocol/cohort.js';
import { InputError } from '../../src-solver/support/errors.js';
import { writeAtomically } from '../io/files/atomic.js';
import { type Scores, readSummary } from '../results/summary.js';
import { type Cell, formatCsv } from '../tables/csv.js';
import { type Pair, VOLUMES_FILE, statePath } from './batch.js';

const COLUMNS = ['id', 'group', 'label', 'name', 'volume', 'mapped_volume', 'unit', 'dice'];

/** Its presence says that the folder's volumes.csv is ours, and not a table that the user keeps there. */
function markPath(folder: string): string {
  return statePath(folder, 'volumes');
}

function hasLabels({ files }: Pair): boolean {
  return !!(files.templateLabels || files.referenceLabels);
}

export async function claimVolumes(folder: string, pairs: readonly Pair[]): Promise<void> {
  if (!pairs.some(hasLabels)) return;
  if (existsSync(join(folder, VOLUMES_FILE)) && !existsSync(markPath(folder)))
    throw new InputError(
      `${folder} holds a ${VOLUMES_FILE} that this batch did not write. Move it, or choose another folder.`,
    );
  await writeFile(markPath(folder), '');
}

export async function removeVolumes(folder: string): Promise<void> {
  if (existsSync(markPath(folder))) await rm(join(folder, VOLUMES_FILE), { force: true });
}

/** Dice pairs labels by name before id, and titles a pair with the reference's id. */
export function volumeRows({ labelSizes: own, referenceLabelSizes: carried, dice }: Scores): VolumeRow[] {
  const unit = (own ?? carried)?.unit;
  if (!unit) return [];
  const finder = ({ rows = [] }: Partial<LabelTable> = {}): ((label: number, name?: string) => number | undefined) => {
    const byId = new Map(rows.map((row) => [row.label, row]));
    return (label, name) => {
      const row = byId.get(label);
      const named = name ? rows.filter((other) => other.name?.toLowerCase() === name.toLowerCase()) : [];
      if (named.length === 1) return named[0].sizeBefore;
      return !name || !row?.name || name.toLowerCase().includes(row.name.toLowerCase()) ? row?.sizeBefore : undefined;
    };
  };
  const [ownSize, mappedSize] = [finder(own), finder(carried)];
  const titles: { label: number; name?: string; after?: number }[] = (dice ?? own ?? carried!).rows;
  return titles.map(({ label, name, after }) => {
    const mapped = mappedSize(label, name);
    return { label, name, volume: (own ? ownSize(label, name) : mapped) ?? 0, mapped, unit, dice: after };
  });
}

export async function writeVolumes(
  folder: string,
  pairs: readonly Pair[],
  outcomes: ReadonlyMap<string, PairOutcome>,
): Promise<void> {
  if (!pairs.some(hasLabels)) {
    await removeVolumes(folder);
    return rm(markPath(folder), { force: true });
  }
  const table: Cell[][] = [COLUMNS];
  for (const { id, group } of pairs.filter((pair) => hasLabels(pair) && outcomes.get(pair.id)?.figures)) {
    for (const { label, name, volume, mapped, unit, dice } of volumeRows(await readSummary(join(folder, id))))
      table.push([id, group, label, name, volume, mapped, unit, dice]);
  }
  await writeAtomically(join(folder, VOLUMES_FILE), formatCsv(table));
}
