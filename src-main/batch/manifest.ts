// The pairs of a batch, from a manifest or from a list of templates.
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../src-solver/support/errors.js';
import { reading } from '../io/files/file-errors.js';
import { imageStem, isImageName } from '../io/image-names.js';
import { type TransformSource, parseTransformSource } from '../results/transform-source.js';
import { type Table, readTable } from '../tables/read-table.js';
import type { Pair, PairFiles } from './batch.js';
import { firstUnique, folderKey, idFault } from './ids.js';
import { pathResolver } from './manifest-paths.js';

export interface PairList {
  pairs: Pair[];
  warnings: string[];
  /** The one among them that names a manifest's other columns. */
  unused?: string;
}

/** Files for every pair that names none of its own. */
export type CommonFiles = Partial<Omit<PairFiles, 'template'>>;

const FILE_COLUMNS: Record<keyof PairFiles, string> = {
  template: 'template',
  reference: 'reference',
  templateMask: 'template_mask',
  referenceMask: 'reference_mask',
  templateLabels: 'template_labels',
  referenceLabels: 'reference_labels',
};
const ROLES = Object.keys(FILE_COLUMNS) as (keyof PairFiles)[];

export const BATCH_COLUMNS: readonly string[] = ['id', 'group', 'initial', ...Object.values(FILE_COLUMNS)];
/** Where the command supplies the reference. */
export const MEMBER_COLUMNS: readonly string[] = ['id', 'group', 'template', 'template_mask', 'template_labels'];

interface Entry extends Record<keyof PairFiles | 'id' | 'group', string> {
  line: number;
  initial: TransformSource[];
}

const MOST_FAULTS_SHOWN = 10;
const NATURAL_ORDER = new Intl.Collator('en', { numeric: true });

function columnOf(table: Table, name: string): number {
  return Math.max(...['_', '-', ' ', ''].map((joint) => table.column(name.replace('_', joint))));
}

function unusedColumnWarnings(table: Table, used: readonly string[]): string[] {
  const taken = used.map((name) => columnOf(table, name));
  const unused = table.columns.filter((name, at) => name && !taken.includes(at)).map((name) => `"${name}"`);
  if (unused.length === 0) return [];
  const [some, all] = [unused, used].map((names) => new Intl.ListFormat('en-GB').format(names));
  return [
    `${table.name}: ${unused.length === 1 ? `the column ${some} is` : `the columns ${some} are`} not used here, only ${all}. ` +
      'Variables such as age are for the statistics.',
  ];
}

function entriesOf(table: Table, used: readonly string[]): Entry[] {
  const columns = new Map(used.map((name) => [name, columnOf(table, name)]));
  return table.rows.map((cells, row) => {
    const cell = (name: string): string => cells[columns.get(name) ?? -1] ?? '';
    const files = Object.fromEntries(ROLES.map((role) => [role, cell(FILE_COLUMNS[role])])) as Required<PairFiles>;
    const initial = cell('initial')
      .split('|')
      .map((text) => text.trim())
      .filter(Boolean)
      .map(parseTransformSource);
    return { id: cell('id'), group: cell('group'), ...files, initial, line: table.lines[row] };
  });
}

/** From the shortest to the most particular. */
function possibleIds(template: string, reference: string, fallback: string): string[] {
  const namesIn = (path: string): string[] =>
    imageStem(path)
      .split(/[\\/:]/)
      .filter((part) => !/^\.*$/.test(part));
  const names = namesIn(template);
  const endings = names.map((_, count) => names.slice(-count - 1).join('-'));
  return [...endings, `${names.at(-1)}-to-${namesIn(reference).at(-1)}`, fallback];
}

function withIds(entries: readonly Entry[]): Entry[] {
  const unnamed = entries.filter(({ id }) => !id);
  const candidates = unnamed.map(({ template, reference, line }) => possibleIds(template, reference, `row-${line}`));
  const made = firstUnique(
    candidates,
    entries.map(({ id }) => id),
  ).values();
  return entries.map((entry) => ({ ...entry, id: entry.id || (made.next().value as string) }));
}

function refuseBadIds(entries: readonly Entry[], manifest: string): void {
  const firstUse = new Map<string, number>();
  const faults = entries.flatMap(({ id, line }) => {
    const earlier = firstUse.get(folderKey(id));
    firstUse.set(folderKey(id), earlier ?? line);
    const fault = idFault(id) ?? (earlier && `is a duplicate of that in row ${earlier}`);
    return fault ? [`${manifest}, row ${line}: the id "${id}" ${fault}.`] : [];
  });
  const more = faults.splice(MOST_FAULTS_SHOWN).length;
  if (more > 0) faults.push(`${more} more rows have such faults.`);
  if (faults.length > 0) throw new InputError(faults.join('\n'));
}

export async function readManifest(
  path: string,
  common: CommonFiles = {},
  encoding?: string,
  used: readonly string[] = BATCH_COLUMNS,
): Promise<PairList> {
  const table = await readTable(path, {
    required: common.reference || !used.includes('reference') ? ['template'] : ['template', 'reference'],
    encoding,
  });
  const entries = withIds(entriesOf(table, used));
  if (entries.length === 0) throw new InputError(`${table.name} has a header, but no pairs.`);
  refuseBadIds(entries, table.name);
  const unused = unusedColumnWarnings(table, used);
  const warnings = [...table.warnings, ...unused];
  const written = entries.flatMap((entry) => [
    ...ROLES.map((role) => entry[role]),
    ...entry.initial.map((source) => source.path),
  ]);
  const locate = pathResolver(written, dirname(resolve(path)), warnings);
  for (const role of Object.keys(common) as (keyof CommonFiles)[]) {
    const overridden = common[role] && entries.filter((entry) => entry[role]).length;
    if (overridden) warnings.push(`${common[role]} is not used for the ${overridden} rows that name their own file.`);
  }
  const pairs = entries.map((entry): Pair => {
    const fileFor = (role: keyof CommonFiles): string | undefined => (entry[role] ? locate(entry[role]) : common[role]);
    const files = {
      template: entry.template && locate(entry.template),
      reference: fileFor('reference') ?? '',
      templateMask: fileFor('templateMask'),
      referenceMask: fileFor('referenceMask'),
      templateLabels: fileFor('templateLabels'),
      referenceLabels: fileFor('referenceLabels'),
    };
    const reference = entry.reference || basename(files.reference);
    const initial = entry.initial.map((source) => ({ ...source, path: locate(source.path) }));
    const label = { id: entry.id, group: entry.group || undefined, template: entry.template, reference };
    return { ...label, files, ...(initial.length > 0 && { initial }) };
  });
  return { pairs, warnings, unused: unused[0] };
}

/** A reference, mask or label image that lies among the templates is not one of them. */
export function pairsOfTemplates(paths: readonly string[], common: CommonFiles): Pair[] {
  const templates = paths.filter((path) => !Object.values(common).includes(path)).toSorted(NATURAL_ORDER.compare);
  const names = templates.map((path) => basename(path));
  const ids = firstUnique(
    names.map((name, at) => [imageStem(name), name, `template-${at + 1}`]),
    [],
  );
  const { reference = '' } = common;
  return templates.map((template, at) => ({
    id: ids[at],
    template: names[at],
    reference: basename(reference),
    files: { ...common, template, reference },
  }));
}

/** The images in a folder or, if it has none, its subfolders, each a DICOM series. */
export async function readTemplateFolder(folder: string, common: CommonFiles, out?: string): Promise<PairList> {
  const names = await reading(folder, () => readdir(folder));
  const paths = names.filter((name) => !name.startsWith('.')).map((name) => join(resolve(folder), name));
  const isFolder = await Promise.all(
    paths.map((path) =>
      stat(path).then(
        (found) => found.isDirectory(),
        () => false,
      ),
    ),
  );
  const images = pairsOfTemplates(
    paths.filter((path, at) => !isFolder[at] && isImageName(path)),
    common,
  );
  const series = pairsOfTemplates(
    paths.filter((path, at) => isFolder[at] && path !== out),
    common,
  );
  if (images.length + series.length === 0) throw new InputError(`${folder} holds no images to use as templates.`);
  if (images.length === 0) return { pairs: series, warnings: [] };
  const skipped = `The folders in ${folder} are left out, since it holds images. Use a manifest to include both.`;
  return { pairs: images, warnings: series.length > 0 ? [skipped] : [] };
}
