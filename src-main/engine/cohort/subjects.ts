// A cohort's subjects: from a manifest or from loose files, and as the pairs of a batch.
import { existsSync } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import type { CohortSubject, LooseSubject, SubjectList } from '../../../src-shared/protocol/cohort.js';
import type { Source } from '../../../src-shared/protocol/files.js';
import { InputError } from '../../../src-solver/support/errors.js';
import type { Pair, PairFiles } from '../../batch/batch.js';
import { firstUnique, folderKey, idFault } from '../../batch/ids.js';
import { readManifest } from '../../batch/manifest.js';
import { imageStem } from '../../io/image-names.js';
import { hashInput } from '../../results/inputs.js';
import type { Context } from '../context.js';

/** Stands for the cohort's reference while a manifest is read, so that its rows need not name one. */
const COMMON_REFERENCE = '\0reference';
/** A folder that is named after its subject, as in BIDS. */
const SUBJECT_FOLDER = /^(sub|subj|subject|patient|case)[-_ ]?\w*\d/i;

function mapFiles<From, To>(files: object, convert: (file: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(files).flatMap(([role, file]) => (file ? [[role, convert(file)]] : [])));
}

/** @param ticketFor Gives the same ticket for the same path. */
export function subjectOf({ files, initial, ...label }: Pair, ticketFor: (path: string) => Source): CohortSubject {
  const starts = initial?.map(({ path, ...rest }) => ({ ...rest, source: ticketFor(path) }));
  return { ...label, files: mapFiles(files, ticketFor), initial: starts };
}

export function ticketsFor({ issue }: Pick<Context, 'issue'>, isCopy: boolean): (path: string) => Source {
  const issued = new Map<string, Source>();
  return (path) => issued.get(path) ?? issued.set(path, issue({ path, access: 'read', isCopy })).get(path)!;
}

export function pairOf(
  subject: CohortSubject,
  reference: Source | undefined,
  { pathOf }: Pick<Context, 'pathOf'>,
): Pair {
  const { files, initial, group, ...label } = subject;
  if (!label.id || idFault(label.id)) throw new InputError(`The id "${label.id}" ${idFault(label.id) ?? 'is empty'}.`);
  const paths = mapFiles({ reference, ...files }, pathOf) as Partial<PairFiles>;
  return {
    ...label,
    group: group?.trim() || undefined,
    reference: label.reference || (reference?.name ?? ''),
    files: { template: '', reference: '', ...paths },
    initial: initial?.map(({ source, ...rest }) => ({ ...rest, path: pathOf(source) })),
  };
}

/** A page may reach only what it has uploaded, also by way of a manifest. */
function checkWithinUpload(pairs: readonly Pair[], upload: string, manifest: string): void {
  const remedy = 'Drop the folder that holds the manifest and its images, and give their paths relative to it.';
  const pathsOf = ({ files, initial = [] }: Pair): string[] => [
    ...Object.values(files),
    ...initial.map(({ path }) => path),
  ];
  const stray = pairs.find((pair) => pathsOf(pair).some((path) => path && !path.startsWith(upload + sep)));
  if (stray)
    throw new InputError(`In ${manifest}, the row of "${stray.id}" names a file that was not dropped. ${remedy}`);
  if (!pairs.some(({ files }) => existsSync(files.template)))
    throw new InputError(`None of the templates in ${manifest} was dropped with it. ${remedy}`);
}

export async function subjectsOfManifest(source: Source, context: Context): Promise<SubjectList> {
  const { path, isCopy, root = dirname(path) } = context.grantOf(source);
  const list = await readManifest(context.pathOf(source), { reference: COMMON_REFERENCE });
  const pairs = list.pairs.map((pair) =>
    pair.files.reference === COMMON_REFERENCE
      ? { ...pair, reference: '', files: { ...pair.files, reference: '' } }
      : pair,
  );
  if (isCopy) checkWithinUpload(pairs, root, basename(path));
  const ticketFor = ticketsFor(context, isCopy);
  return {
    subjects: pairs.map((pair) => subjectOf(pair, ticketFor)),
    warnings: list.warnings.filter((warning) => !warning.includes(COMMON_REFERENCE) && warning !== list.unused),
    unused: list.unused,
  };
}

/** In a browser, a file that is dropped twice has two copies. */
async function isSameFile(
  first: Source | undefined,
  second: Source | undefined,
  { pathOf }: Context,
): Promise<boolean> {
  if (!first || first.name !== second?.name) return false;
  if (pathOf(first) === pathOf(second)) return true;
  const [a, b] = await Promise.all([first, second].map((file) => hashInput(pathOf(file)).catch(() => file.ticket)));
  return a === b;
}

/** From the shortest to the most particular. */
function possibleIds({ path }: LooseSubject): string[] {
  const names = imageStem(path).split('/');
  const endings = names.map((_, count) => names.slice(-count - 1).join('-'));
  const folder = names.findLastIndex((name) => SUBJECT_FOLDER.test(name));
  const isNamedByFolder = folder >= 0 && !names.at(-1)!.includes(names[folder]);
  return isNamedByFolder ? [names[folder], `${names[folder]}-${names.at(-1)}`, ...endings.slice(1)] : endings;
}

function idsFor(added: readonly LooseSubject[], taken: readonly string[]): string[] {
  const used = new Set(taken.map(folderKey));
  const preferred = firstUnique(
    added.map((subject) => [...possibleIds(subject), '']),
    taken,
  );
  for (const id of preferred) used.add(folderKey(id));
  return preferred.map((id, at) => {
    for (let number = 1; !id; number++) {
      const numbered = [`${imageStem(added[at].files.template.name)}-${number}`, `subject-${number}`, ''];
      if (!used.has(folderKey(numbered[0]))) [id] = firstUnique([numbered], [...used]);
    }
    used.add(folderKey(id));
    return id;
  });
}

interface Addition {
  subjects: CohortSubject[];
  added: LooseSubject[];
  reference?: Source;
  taken: string[];
}

/** A file that is there already adds nothing, and one that a subject has lost goes back to it. The reference is no subject. */
export async function withSubjects(
  { subjects, added, reference, taken }: Addition,
  context: Context,
): Promise<CohortSubject[]> {
  const kept: CohortSubject[] = [];
  for (const subject of subjects)
    if (subject.reference || !(await isSameFile(subject.files.template, reference, context))) kept.push(subject);
  const fresh: LooseSubject[] = [];
  for (const subject of added) {
    const namesakes = kept.filter(({ template }) => template === subject.path);
    const lost = namesakes.find(({ files }) => !files.template || !existsSync(context.pathOf(files.template)));
    const known = [reference, ...namesakes.map(({ files }) => files.template)];
    const isKnown = await Promise.all(known.map((file) => isSameFile(file, subject.files.template, context)));
    if (lost) kept[kept.indexOf(lost)] = { ...lost, files: { ...lost.files, ...subject.files } };
    else if (!isKnown.includes(true)) fresh.push(subject);
  }
  const ids = idsFor(fresh, [...kept.map(({ id }) => id), ...taken]);
  return [...kept, ...fresh.map(({ path, files }, at) => ({ id: ids[at], template: path, reference: '', files }))];
}
