// The pairs in whatever was dropped on the cohort screen.
import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import type { CohortInputs } from '../../src-shared/protocol/cohort.js';
import { isDataName, isTableName } from '../../src-shared/cohort/names.js';
import { InputError } from '../../src-solver/support/errors.js';
import { type Pair, SUMMARY_FILE } from '../batch/batch.js';
import { type PairList, pairsOfTemplates, readManifest, readTemplateFolder } from '../batch/manifest.js';
import { isImageName } from '../io/image-names.js';
import { hashInput } from '../results/inputs.js';
import type { Context } from './context.js';

async function isFolder(path: string): Promise<boolean> {
  return (await stat(path)).isDirectory();
}

function findManifest(paths: readonly string[]): string | undefined {
  const tables = paths.filter(
    (path) => isTableName(path) && !basename(path).startsWith('.') && basename(path) !== SUMMARY_FILE,
  );
  if (tables.length < 2) return tables[0];
  throw new InputError(
    `There are several tables: ${tables.map((path) => basename(path)).join(', ')}. Add one manifest.`,
  );
}

/** In a browser, a reference that was also dropped among the templates is a second copy. */
async function findAmong(paths: readonly string[], reference: string): Promise<string> {
  const namesake = paths.find((path) => basename(path) === basename(reference));
  return namesake && (await hashInput(namesake)) === (await hashInput(reference)) ? namesake : reference;
}

/** A page may reach only what it has uploaded, also by way of a manifest. */
function checkWithinUpload(pairs: readonly Pair[], upload: string, manifest: string, reference?: string): void {
  const remedy = 'Drop the folder that holds the manifest and its images, and give their paths relative to it.';
  const isOutside = (path?: string): boolean => Boolean(path && path !== reference && !path.startsWith(upload + sep));
  const stray = pairs.find(({ files }) => Object.values(files).some(isOutside));
  if (stray)
    throw new InputError(`In ${manifest}, the row of "${stray.id}" names a file that was not dropped. ${remedy}`);
  if (!pairs.some(({ files }) => existsSync(files.template))) {
    throw new InputError(`None of the templates in ${manifest} was dropped with it. ${remedy}`);
  }
}

export async function readCohort(
  { sources, reference }: CohortInputs,
  { pathOf, isCopy }: Pick<Context, 'pathOf' | 'isCopy'>,
): Promise<PairList & { manifest?: string }> {
  const given = sources.map((source) => pathOf(source));
  const folder = given.length === 1 && (await isFolder(given[0])) ? given[0] : undefined;
  const paths = folder ? (await readdir(folder)).map((name) => join(folder, name)) : given;
  const common = { reference: reference && (await findAmong(paths, pathOf(reference))) };
  const manifest = findManifest(paths);
  if (manifest) {
    const list = await readManifest(manifest, common);
    if (isCopy(sources[0])) checkWithinUpload(list.pairs, dirname(given[0]), basename(manifest), common.reference);
    return { ...list, manifest: basename(manifest) };
  }
  if (folder) return readTemplateFolder(folder, common);
  const isSeries = await Promise.all(paths.map(isFolder));
  const usable = paths.filter((path, at) => isSeries[at] || isImageName(path));
  const pairs = pairsOfTemplates(usable, common);
  if (pairs.length === 0) throw new InputError('Add a manifest, or images to use as templates.');
  const strays = paths.filter((path) => !usable.includes(path) && !isDataName(path)).map((path) => basename(path));
  return { pairs, warnings: strays.length > 0 ? [`Left out, as not named like images: ${strays.join(', ')}.`] : [] };
}
