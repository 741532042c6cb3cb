// Guesses what each file of a drop is for, from what the engine found in it, its name, and what is open.
import type { FileKind, FoundFile } from '../../src-shared/protocol/survey.js';
import type { Space } from '../../src-shared/view/study.js';
import type { PlacedFile, Use } from './uses.js';

/** An image that is open, or about to be. */
type Picture = Pick<FoundFile, 'path' | 'size'>;

export interface Situation {
  /** The drop zone that the files came to, if any. */
  zone?: Space | 'cohortReference';
  isOnCohortScreen: boolean;
  isOnSeriesScreen?: boolean;
  open: Partial<Record<Space, Picture>>;
}

interface Guess {
  uses: Map<FoundFile, Use>;
  /** Whether to go ahead without asking. */
  isSure: boolean;
}

/** Nothing, if the drop is not of the sort that the rule knows. */
type Rule = (files: readonly FoundFile[], situation: Situation) => Guess | undefined;

const SPACES = ['template', 'reference'] as const;
const SIDE_WORDS: Record<Space, RegExp> = { template: /template|moving/i, reference: /reference|fixed/i };
const EXTRA_USES = { labels: 'Labels', mask: 'Mask', points: 'Points' } as const;

const ofKind = (files: readonly FoundFile[], ...kinds: FileKind[]): FoundFile[] =>
  files.filter(({ kind }) => kinds.includes(kind));
const only = <Item>(items: readonly Item[]): Item | undefined => (items.length === 1 ? items[0] : undefined);
const wordsOf = (path: string): string[] =>
  path
    .toLowerCase()
    .replace(/\.\w+(\.gz)?$/, '')
    .split(/[^\p{L}\p{N}]+/u);

/** By the innermost part of its path that names one side and not the other. */
function namedSide({ path }: Picture): Space | undefined {
  const sides = path.split('/').map((part) => only(SPACES.filter((space) => SIDE_WORDS[space].test(part))));
  return sides.findLast(Boolean);
}

/** The one image whose path has the most words in common with the file's. */
export function namesakeOf<Image extends Picture>(file: Picture, images: readonly Image[]): Image | undefined {
  const words = new Set(wordsOf(file.path));
  const shared = images.map(({ path }) => wordsOf(path).filter((word) => words.has(word)).length);
  const most = Math.max(1, ...shared);
  return only(images.filter((_, at) => shared[at] === most));
}

function hasSameSize({ size: a = [] }: Picture, { size: b = [] }: Picture): boolean {
  const lengths = (size: readonly number[]): string => String(size.filter((length) => length > 1));
  return a.length > 0 && lengths(a) === lengths(b);
}

/** The side that labels, a mask or points go with. */
function sideOf(file: FoundFile, pair: Situation['open']): Space | undefined {
  const sides = SPACES.filter((space) => pair[space]);
  const namesake = namesakeOf(
    file,
    sides.map((space) => pair[space]!),
  );
  const fitting = only(sides.filter((space) => hasSameSize(file, pair[space]!)));
  return namedSide(file) ?? sides.find((space) => pair[space] === namesake) ?? fitting;
}

/** Flat values alone do not make labels: where no image is in sight, they are phantoms or shapes to be registered. */
function imagesAmong(files: readonly FoundFile[], { open, zone }: Situation): FoundFile[] {
  const [images, flat] = [ofKind(files, 'image'), ofKind(files, 'labels', 'mask')];
  if (zone && images.length + flat.length === 1) return [...images, ...flat];
  const openCount = images.length > 0 ? 0 : Object.values(open).filter(Boolean).length;
  const fitsOpen = (file: FoundFile): boolean => SPACES.some((space) => open[space] && hasSameSize(file, open[space]));
  if (images.length >= 2 || (openCount === 2 && flat.every((file) => !file.isGuess || fitsOpen(file)))) return images;
  const guessed = flat.filter(({ isGuess }) => isGuess);
  if (images.length + guessed.length + openCount === 0) return flat;
  return files.filter((file) => images.includes(file) || guessed.includes(file));
}

function placeTable(files: readonly FoundFile[], uses: Guess['uses']): void {
  for (const table of ofKind(files, 'variables').slice(0, 1)) uses.set(table, 'variables');
}

function alone(kind: FileKind & Use): Rule {
  return (files) => {
    const [found, others] = [ofKind(files, kind), ofKind(files, 'image', 'manifest')];
    if (found.length === 0 || others.length > 0) return undefined;
    const uses = new Map<FoundFile, Use>([[found[0], kind]]);
    if (kind === 'cohort') placeTable(files, uses);
    return { uses, isSure: files.length - ofKind(files, 'unknown', 'sidecar').length === uses.size };
  };
}

/** The manifest names its own images. Earlier results that lie beside it are opened too, so that it resumes. */
const manifest: Rule = (files) => {
  const [manifests, results] = [ofKind(files, 'manifest'), ofKind(files, 'cohort')];
  if (manifests.length === 0) return undefined;
  const uses = new Map<FoundFile, Use>([[manifests[0], 'manifest']]);
  if (results.length > 0) uses.set(results[0], 'cohort');
  placeTable(files, uses);
  return { uses, isSure: manifests.length === 1 && results.length === 0 };
};

/** Elsewhere, frames are only offered for aligning. Two files that each have frames are a pair on any screen. */
const series: Rule = (files, { zone, isOnSeriesScreen }) => {
  const images = imagesAmong(files, { isOnCohortScreen: false, open: {} });
  const isPair = images.length === 2 && images.every(({ frames = 1 }) => frames > 1);
  if (!isOnSeriesScreen || zone || isPair || images.length === 0) return undefined;
  const isSure = ofKind(files, 'labels', 'mask').every((file) => images.includes(file) || !file.isGuess);
  return { uses: new Map(images.map((file) => [file, 'frame'])), isSure };
};

const cohort: Rule = (files, situation) => {
  const { zone, isOnCohortScreen } = situation;
  const images = imagesAmong(files, { ...situation, open: {} });
  const named = (space: Space): FoundFile | undefined => only(images.filter((file) => namedSide(file) === space));
  const isForCohort = isOnCohortScreen && ofKind(files, 'transform', 'points').length === 0;
  const isMany = images.length > 2 && !(named('template') && named('reference'));
  const isTableAlone = images.length === 0 && ofKind(files, 'variables').length > 0;
  if (!isForCohort && !isMany && !isTableAlone) return undefined;
  const reference = zone === 'cohortReference' ? images[0] : named('reference');
  const uses = new Map<FoundFile, Use>(
    images.map((file) => [file, file === reference ? 'cohortReference' : 'subject']),
  );
  const extras = ofKind(files, 'labels', 'mask').filter((file) => !uses.has(file));
  for (const file of extras)
    if (uses.get(namesakeOf(file, images)!) === 'subject')
      uses.set(file, file.kind === 'mask' ? 'subjectMask' : 'subjectLabels');
  placeTable(files, uses);
  const isPlain =
    extras.every((file) => uses.has(file) && !file.isGuess) && ofKind(files, 'points', 'transform').length === 0;
  return { uses, isSure: isPlain && (!zone || images.length === 1) };
};

function placeImages(images: readonly FoundFile[], { zone, open }: Situation): Guess {
  const uses = new Map<FoundFile, Use>();
  if (images.length === 1) {
    const [image] = images;
    const known =
      zone ??
      SPACES.find((space) => !open[space] && namedSide(image) === space) ??
      SPACES.find((space) => !open[space]);
    return { uses: uses.set(image, known ?? namedSide(image) ?? 'template'), isSure: known !== undefined };
  }
  const pull = (file: FoundFile): number => ({ template: 0, none: 1, reference: 2 })[namedSide(file) ?? 'none'];
  const sorted = images.toSorted((a, b) => pull(a) - pull(b));
  if (images.length > 0) uses.set(sorted[0], 'template').set(sorted.at(-1)!, 'reference');
  return { uses, isSure: images.length <= 2 };
}

const pair: Rule = (files, situation) => {
  const images = imagesAmong(files, situation);
  const { uses, isSure } = placeImages(images, situation);
  const after = { ...situation.open, ...Object.fromEntries([...uses].map(([file, space]) => [space, file])) };
  const replacesUnasked =
    !situation.zone &&
    images.some(
      ({ kind, isGuess }) => kind !== 'image' && (!isGuess || (situation.open.template && situation.open.reference)),
    );
  let isPlain = !replacesUnasked && ofKind(files, 'result', 'cohort', 'project', 'variables').length === 0;
  const extras = ofKind(files, 'labels', 'mask', 'points').filter((file) => !images.includes(file));
  const sides = new Map(extras.map((file) => [file, sideOf(file, after) ?? (situation.zone as Space | undefined)]));
  // The least doubtful choose first.
  const doubtOf = (file: FoundFile): number => Number(!sides.get(file)) + Number(file.isGuess ?? false);
  for (const file of extras.toSorted((a, b) => doubtOf(a) - doubtOf(b))) {
    const roleOn = (space: Space): Use => `${space}${EXTRA_USES[file.kind as keyof typeof EXTRA_USES]}`;
    const side = [sides.get(file) ?? SPACES].flat().find((space) => ![...uses.values()].includes(roleOn(space)));
    if (side) uses.set(file, roleOn(side));
    isPlain &&= side !== undefined && side === sides.get(file) && !file.isGuess;
  }
  for (const file of ofKind(files, 'transform')) uses.set(file, 'transform');
  return { uses, isSure: isSure && isPlain };
};

/** The first that knows the drop decides. */
const RULES: Rule[] = [alone('project'), alone('cohort'), alone('result'), manifest, series, cohort, pair];

export function guessUses(
  files: readonly FoundFile[],
  situation: Situation,
): { placed: PlacedFile[]; isSure: boolean } {
  const { uses, isSure } = RULES.reduce<Guess | undefined>(
    (guess, rule) => guess ?? rule(files, situation),
    undefined,
  )!;
  return { placed: files.map((file) => ({ ...file, use: uses.get(file) })), isSure };
}
