// What one file is, by its content and then by its name.
import { basename } from 'node:path';
import { isProjectName } from '../../../src-shared/protocol/files.js';
import type { FoundFile } from '../../../src-shared/protocol/survey.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { product } from '../../../src-solver/image/matrix.js';
import { openStored } from '../../io/detect.js';
import { reading } from '../../io/files/file-errors.js';
import { isImageName } from '../../io/image-names.js';
import type { StoredImage } from '../../io/stored/stored-image.js';
import { ID_COLUMNS } from '../../stats/match-rows.js';
import { readPointTable } from '../../tables/points.js';
import { findTable } from '../../tables/read-table.js';
import { readTextFile } from '../../tables/text-file.js';
import { transformFormatOf } from '../../transforms/identify.js';
import { kindOfValues } from './flat-values.js';

export type Identity = Omit<FoundFile, 'path' | 'sources'>;

const MASK_NAME = /mask|(^|[^a-z])roi([^a-z]|$)/i;
const LABELS_NAME = /label|parc|annot|segm|(^|[^a-z])([adp]?segs?|gt)([^a-z]|$)/i;
const SIDECAR_NAME = /\.(json|bval|bvec)$/i;
const POINTS_NAME = /\.(fcsv|pts|mrk\.json)$/i;
/** Above this many voxels, values are read only if the name or the type suggests labels. It takes about a second. */
const MOST_VOXELS_TO_READ = 2 ** 24;
/** Any grid will do to see whether a file holds points. */
const ANY_GRIDS = [createGrid([2, 2]), createGrid([2, 2, 2])];

export type Thoroughness = 'headers' | 'named-values' | 'values';

async function identifyImage(stored: StoredImage, name: string, depth: Thoroughness): Promise<Identity> {
  const { size, frames, type, layout } = stored;
  const named = MASK_NAME.test(name) ? 'mask' : LABELS_NAME.test(name) ? 'labels' : undefined;
  if (stored.labels) return { kind: named ?? 'labels', size, frames };
  const isCheap = product(size) <= MOST_VOXELS_TO_READ || type === 'uint8';
  const isWanted = depth === 'values' ? named || isCheap : depth === 'named-values' && named;
  if (frames > 1 || !isWanted) return { kind: 'image', size, frames };
  // Colours may be labels too, but only the name can say so.
  if (layout !== 'grey') return { kind: named ?? 'image', size, frames, isGuess: Boolean(named) };
  const kind = kindOfValues((await stored.readFrame(0))[0]);
  if (kind === 'image') return { kind, size, frames };
  return { kind: named ?? kind, size, frames, isGuess: !named };
}

async function holdsPoints(path: string): Promise<boolean> {
  const tries = await Promise.allSettled(ANY_GRIDS.map((grid) => readPointTable(path, grid)));
  return tries.some(({ status }) => status === 'fulfilled');
}

async function kindOfText(path: string): Promise<Identity['kind'] | undefined> {
  const file = await readTextFile(path);
  const hasColumn = (...names: string[]): boolean => {
    let isFound = false;
    try {
      findTable(file, (keys) => (isFound ||= names.some((name) => keys.includes(name))));
    } catch {
      // A fault further down is reported when the table is opened.
    }
    return isFound;
  };
  const isTable = /\.(csv|tsv)$/i.test(path) || /^[^ \n]*\btemplate\b[^ \n]*$/im.test(file.text.slice(0, 200));
  if (isTable && hasColumn('template')) return 'manifest';
  if (POINTS_NAME.test(path) || (await holdsPoints(path))) return 'points';
  if (SIDECAR_NAME.test(path)) return 'sidecar';
  return isTable && hasColumn(...ID_COLUMNS) ? 'variables' : undefined;
}

/** @param head The file's first bytes. */
export async function identifyFile(path: string, head: Buffer, depth: Thoroughness): Promise<Identity> {
  const name = basename(path);
  if (isProjectName(name) || head.toString('latin1', 0, 17) === 'MongeReg project ') return { kind: 'project' };
  // A few rows of coordinates look like a matrix, but come in a table's file.
  const mayBeTransform = !/\.(csv|tsv)$/i.test(name);
  if (mayBeTransform && (await transformFormatOf(path).catch(() => undefined))) return { kind: 'transform' };
  try {
    return await reading(name, async () => identifyImage(await openStored(path, { name }), name, depth));
  } catch (error) {
    const problem = (error as Error).message;
    if (isImageName(name)) return { kind: 'image', problem };
    const isText = !head.includes(0) || /^(fffe|feff)/.test(head.toString('hex', 0, 2));
    const kind = isText ? await kindOfText(path).catch(() => undefined) : undefined;
    if (kind) return { kind };
    return {
      kind: 'unknown',
      problem: isText ? `${name} is not an image, points, a transform or a manifest.` : problem,
    };
  }
}
