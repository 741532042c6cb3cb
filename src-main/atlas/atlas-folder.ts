// The files of an atlas, and the note from which its rounds resume.
import { existsSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { AtlasReport } from '../../src-shared/protocol/atlas.js';
import type { Image } from '../../src-solver/image/image.js';
import type { Affine } from '../../src-solver/image/matrix.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { Atlas, AtlasMemory } from '../../src-solver/workflows/atlas/atlas.js';
import type { AtlasSettings } from '../../src-solver/workflows/atlas/schedule.js';
import { ATLAS_FILES, type BatchSettings, type Pair, statePath } from '../batch/batch.js';
import { digest, readState } from '../batch/records.js';
import { readField, writeField } from '../io/field.js';
import { readImage } from '../io/read-image.js';
import { narrowestType } from '../io/stored/samples.js';
import { writeAtomically } from '../io/files/atomic.js';
import { writeImage } from '../io/write-image.js';
import { hashFiles, hashInput } from '../results/inputs.js';
import { packageVersion } from '../version.js';

/** The latest atlas's, beside its images. */
interface Note extends Pick<Atlas, 'rounds' | 'leftOut'> {
  /** A hash of all that the atlas depends on. */
  basis: string;
  /** With the digits that NIfTI's header drops, so that a resumed run ends as an unbroken one does. */
  grid: Image['grid'];
  hasLabels: boolean;
  /** The global part of `Atlas.back`. */
  backGlobal?: Affine;
  /** Of the images. */
  hash: string;
}

/** Its presence also says that the folder's atlas files are ours. */
export function atlasState(folder: string, ...parts: string[]): string {
  return statePath(folder, 'atlas', ...parts);
}

export function refuseForeignAtlas(folder: string): void {
  const foreign = Object.values(ATLAS_FILES).find((name) => existsSync(join(folder, name)));
  if (foreign && !existsSync(atlasState(folder)))
    throw new InputError(`${folder} holds an ${foreign} that was not built there. Move it, or choose another folder.`);
}

/** A file that cannot be read counts as such, so that mending it builds the atlas again. */
export async function basisOf(
  pairs: readonly Pair[],
  { choices }: BatchSettings,
  settings: AtlasSettings,
): Promise<string> {
  const subjects: string[] = [];
  for (const { id, files } of pairs) {
    const hashes = [files.template, files.templateMask, files.templateLabels].map(
      (path, at) => path && hashInput(path, at === 0 ? choices.template : {}).catch(() => 'unreadable'),
    );
    subjects.push(JSON.stringify([id, await Promise.all(hashes)]));
  }
  return digest([
    packageVersion(),
    subjects.sort(),
    choices.template,
    settings.rounds,
    { ...settings.options, check: false },
  ]);
}

export function writeLabels(path: string, labels: Image): Promise<string[]> {
  return writeImage(path, labels, { type: narrowestType(labels.data), exact: true });
}

function imagesIn(folder: string, hasLabels: boolean): string[] {
  return [ATLAS_FILES.image, ...(hasLabels ? [ATLAS_FILES.labels] : [])].map((name) => join(folder, name));
}

/** Rounds take turns with two folders, so that a kill at any moment leaves the note and its images whole. */
function slotOf(folder: string, { rounds }: Pick<Atlas, 'rounds'>): string {
  return atlasState(folder, rounds.length % 2 ? 'odd' : 'even');
}

export function backFile(folder: string, atlas: Pick<Atlas, 'rounds'>): string {
  return join(slotOf(folder, atlas), 'back.nii.gz');
}

function hashOf(folder: string, note: Omit<Note, 'hash'>): Promise<string> {
  return hashFiles([
    ...imagesIn(slotOf(folder, note), note.hasLabels),
    ...(note.backGlobal ? [backFile(folder, note)] : []),
  ]);
}

async function recall(folder: string, basis: string): Promise<Atlas | undefined> {
  const note = await readState<Note>(atlasState(folder, 'note.json'));
  if (note?.basis !== basis) return undefined;
  const { grid, rounds, leftOut, backGlobal } = note;
  const [image, labels] = imagesIn(slotOf(folder, note), note.hasLabels);
  if ((await hashOf(folder, note).catch(() => '')) !== note.hash) return undefined;
  return {
    image: { grid, data: (await readImage(image)).data },
    labels: labels ? { ...(await readImage(labels, { as: 'labels' })), grid } : undefined,
    rounds,
    leftOut,
    back: backGlobal && { field: await readField(backFile(folder, note)), global: backGlobal },
  };
}

export async function memoryIn(folder: string, basis: string): Promise<AtlasMemory> {
  return {
    earlier: await recall(folder, basis),
    async keep(atlas) {
      const { image, labels, rounds, leftOut, back } = atlas;
      const files = imagesIn(slotOf(folder, atlas), !!labels);
      await writeImage(files[0], image);
      if (labels) await writeLabels(files[1], labels);
      if (back) await writeField(backFile(folder, atlas), back.field);
      const note = {
        basis,
        grid: image.grid,
        hasLabels: !!labels,
        backGlobal: back?.global,
        rounds,
        leftOut,
      };
      const hash = await hashOf(folder, note);
      await writeAtomically(atlasState(folder, 'note.json'), JSON.stringify({ ...note, hash } satisfies Note));
    },
  };
}

/** Copies the images of the atlas that was last kept to where the user looks for them. */
export async function publishAtlas(folder: string, atlas: Atlas): Promise<void> {
  const [kept, shown] = [slotOf(folder, atlas), folder].map((place) => imagesIn(place, !!atlas.labels));
  for (const [at, path] of kept.entries()) await writeAtomically(shown[at], await readFile(path));
  if (!atlas.labels) await rm(join(folder, ATLAS_FILES.labels), { force: true });
}

export function readAtlasReport(folder: string): Promise<AtlasReport | undefined> {
  return readState<AtlasReport>(join(folder, ATLAS_FILES.report));
}
