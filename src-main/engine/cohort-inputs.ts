// The pairs in whatever was dropped on the cohort screen.
import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { CohortInputs } from '../../src-shared/protocol/cohort.js';
import { InputError } from '../../src-solver/errors.js';
import { SUMMARY_FILE } from '../batch/batch.js';
import { type PairList, pairsOfTemplates, readManifest, readTemplateFolder } from '../batch/manifest.js';
import { isImageName } from '../io/image-names.js';
import type { Context } from './context.js';

const TABLE = /\.(csv|tsv)$/i;

async function isFolder(path: string): Promise<boolean> {
  return (await stat(path)).isDirectory();
}

function findManifest(paths: readonly string[]): string | undefined {
  const tables = paths.filter((path) => TABLE.test(path) && !basename(path).startsWith('.') && basename(path) !== SUMMARY_FILE);
  if (tables.length < 2) return tables[0];
  throw new InputError(`There are several tables: ${tables.map((path) => basename(path)).join(', ')}. Add one manifest.`);
}

export async function readCohort(
  { sources, reference }: CohortInputs,
  { pathOf }: Pick<Context, 'pathOf'>,
): Promise<PairList & { manifest?: string }> {
  const paths = sources.map((source) => pathOf(source));
  const common = { reference: reference && pathOf(reference) };
  const folder = paths.length === 1 && (await isFolder(paths[0])) ? paths[0] : undefined;
  const manifest = findManifest(folder ? (await readdir(folder)).map((name) => join(folder, name)) : paths);
  if (manifest) return { ...(await readManifest(manifest, common)), manifest: basename(manifest) };
  if (folder) return readTemplateFolder(folder, common);
  const isSeries = await Promise.all(paths.map(isFolder));
  // In a browser, a reference that was added twice is two copies.
  const templates = paths.filter((path, at) => (isSeries[at] || isImageName(path)) && basename(path) !== reference?.name);
  if (templates.length === 0) throw new InputError('Add a manifest, or images to use as templates.');
  return { pairs: pairsOfTemplates(templates, common), warnings: [] };
}
