// Opens a pair's images, labels, masks and points as one edit: all of them or, if one cannot be read, none.
import type { ImageInfo, Role, Roles } from '../../src-shared/protocol/images.js';
import type { Space } from '../../src-shared/view/study.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import { CancelledError } from '../../src-solver/support/errors.js';
import { type PlacedFile, usedAs } from '../files/uses.js';
import { host } from '../host/host.js';
import { edit } from '../state/document/history.js';
import { ROLE_LABELS, SPACES, useInputs } from '../state/inputs-store.js';
import { setLandmarks } from '../state/measurements-store.js';
import { warnOf } from '../state/notice-store.js';
import { replaceImage, setExtra } from '../state/pair-edits.js';
import { useShell } from '../state/shell-store.js';
import { openInput, readInput, spaceOf, whileArriving } from './open-inputs.js';

/** The two images come first, since the rest are read onto them. */
const ROLES = Object.keys(ROLE_LABELS) as Role[];

interface Read {
  images: Roles<ImageInfo>;
  points: Partial<Record<Space, (WorldPoint | undefined)[]>>;
  warnings: string[];
}

async function readInto(read: Read, files: readonly PlacedFile[]): Promise<void> {
  const imageOn = (space: Space): ImageInfo | undefined => read.images[space] ?? useInputs.getState().images[space];
  for (const role of ROLES)
    for (const { sources } of usedAs(files, role)) {
      read.images[role] = await readInput(role, sources, { home: imageOn(spaceOf(role)) });
      if (!read.images[role]) throw new CancelledError();
    }
  for (const space of SPACES)
    for (const { sources } of usedAs(files, `${space}Points`)) {
      const { points, warnings } = await host.call('readPoints', { source: sources[0], grid: imageOn(space)!.grid });
      read.points[space] = points.map((point) => point ?? undefined);
      read.warnings.push(...warnings);
    }
}

function putInPlace({ images, points }: Read): void {
  for (const space of SPACES) if (images[space]) replaceImage(space, images[space]);
  for (const role of ROLES)
    if (images[role] && role !== 'template' && role !== 'reference') setExtra(role, images[role]);
  for (const space of SPACES) if (points[space]) setLandmarks(space, points[space]);
}

export async function openPairFiles(all: readonly PlacedFile[]): Promise<void> {
  const files = all.filter(({ use }) => SPACES.some((space) => use?.startsWith(space)));
  const slots = SPACES.filter((space) => usedAs(files, space).length > 0);
  if (files.length === 0) return;
  if (files.length === 1 && slots.length === 1) return openInput(slots[0], files[0].sources);
  const read: Read = { images: {}, points: {}, warnings: [] };
  try {
    await slots.reduce((work, space) => whileArriving(space, work), readInto(read, files));
  } catch (error) {
    await host.call('release', { images: Object.values(read.images).flatMap((image) => image?.id ?? []) });
    throw error;
  }
  edit(files.length === 1 ? `Open ${files[0].path}` : 'Open the files', () => putInPlace(read));
  useShell.setState({ screen: 'pair' });
  warnOf(read.warnings);
}
