// The result folder of a series or a stack: its names, its result.json, and its fields.
import { join } from 'node:path';
import type { Warning } from '../../src-solver/contract/registration.js';
import { InputError } from '../../src-solver/support/errors.js';
import { isAffine } from '../../src-solver/transform/chain.js';
import type { AlignedSeries, FieldStore } from '../../src-solver/workflows/series/aligned-series.js';
import type { Undistortion } from '../../src-solver/workflows/series/resample-frame.js';
import { encodeField, readField } from '../io/field.js';
import { writeNew } from '../io/files/atomic.js';
import { readImage } from '../io/read-image.js';
import { FORMAT_VERSION, type FolderRecord, type InputRecord, findSummary } from '../results/summary.js';

export const SERIES_FILES = {
  motion: 'motion.csv',
  overview: 'overview.png',
  jacobian: 'jacobian.nii.gz',
  volumes: 'volumes.csv',
  labels: 'labels.nii.gz',
  distortion: 'distortion.nii.gz',
  stretch: 'distortion-stretch.nii.gz',
} as const;

export interface SeriesSummary extends FolderRecord, AlignedSeries {
  converged: boolean;
  warnings: Warning[];
  /** The frames that are flagged. */
  outliers: number[];
  meanFramewiseDisplacement: number;
  /** Set if a scanner's distortion was undone too. */
  undistorted?: true;
  inputs: { series: InputRecord; labels?: InputRecord & { fromFrame: number } };
  seconds: { solve: number; write: number };
}

export function fieldFile(key: string): string {
  return `${key}.nii.gz`;
}

export function fieldKeys({ frames }: AlignedSeries): string[] {
  return [...new Set(frames.flatMap(({ field, flow }) => [field ?? [], flow?.field ?? []].flat()))];
}

/** A file for each field, as ITK and ANTs read them. */
export function fieldsInFolder(folder: string): FieldStore {
  return {
    async put(name, field) {
      const path = join(folder, fieldFile(name));
      await writeNew(path, await encodeField(path, field));
      return name;
    },
    get: (key) => readField(join(folder, fieldFile(key))),
  };
}

export interface StoredSeries {
  folder: string;
  summary: SeriesSummary;
  fields: FieldStore;
  /** All but the baseline, which belongs to the image that is corrected. */
  undistortion(): Promise<Omit<Undistortion, 'baseline'> | undefined>;
}

function isComplete({ grid, grids, frames, files, options }: Partial<SeriesSummary>): boolean {
  const dimensions = grid?.size?.length ?? 0;
  const isPlaced = (own?: SeriesSummary['grid']): boolean =>
    isAffine({ matrix: own?.direction, offset: own?.origin }, dimensions) && own?.spacing?.length === dimensions;
  return (
    [2, 3].includes(dimensions) &&
    [frames, files].every(Array.isArray) &&
    options instanceof Object &&
    [grid, ...(grids ?? [])].every(isPlaced) &&
    frames!.every((map) => isAffine(map?.global, dimensions) && /^[\w-]*$/.test(map.field ?? ''))
  );
}

/** Nothing if the folder holds another kind of result, or none. */
export async function findSeries(folder: string): Promise<StoredSeries | undefined> {
  const found = (await findSummary(folder)) as Partial<SeriesSummary> | undefined;
  if (!found?.along) return undefined;
  const path = join(folder, 'result.json');
  if (found.formatVersion !== FORMAT_VERSION)
    throw new InputError(
      `${path} has format version ${found.formatVersion}, and this MongeReg reads ${FORMAT_VERSION}. Update MongeReg.`,
    );
  if (!isComplete(found)) throw new InputError(`${path} is damaged: some of its entries are missing.`);
  const [summary, stored] = [found as SeriesSummary, fieldsInFolder(folder)];
  // result.json keeps the digits of the grid that NIfTI's header drops.
  const { grid } = summary;
  async function onGrid<Value extends { grid: SeriesSummary['grid'] }>(
    file: string,
    read: (path: string) => Promise<Value>,
  ): Promise<Value> {
    const value = await read(join(folder, file));
    if (String(value.grid.size) === String(grid.size)) return { ...value, grid };
    throw new InputError(`${join(folder, file)} belongs to another result: its size is not the one recorded.`);
  }
  return {
    folder,
    summary,
    fields: { ...stored, get: (key) => onGrid(fieldFile(key), readField) },
    undistortion: async () =>
      summary.undistorted && {
        field: await onGrid(SERIES_FILES.distortion, readField),
        stretch: await onGrid(SERIES_FILES.stretch, readImage),
      },
  };
}
