// The names in a result folder.
import { InputError } from '../../src-solver/support/errors.js';
import type { AnyMapName } from '../../src-solver/contract/maps.js';
import type { ResultTable } from '../../src-solver/contract/presentation.js';
import type { Method } from '../../src-solver/contract/method.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import { METHODS } from '../../src-solver/methods/list.js';
import { METHOD_MAPS, NAMED_MAPS, traitsOf } from '../../src-solver/methods/catalogue.js';

export const SUMMARY_FILE = 'result.json';

export type SaveName =
  AnyMapName | 'displacement' | 'inverse-displacement' | 'matrix' | 'chain' | 'overview' | 'inputs';

/** By the names that `--save` takes. */
export const RESULT_FILES = Object.fromEntries([
  ['displacement', ['displacement.nii.gz']],
  ['inverse-displacement', ['inverse-displacement.nii.gz']],
  ['matrix', ['matrix.tfm']],
  ['chain', ['chain.bin.gz']],
  ...NAMED_MAPS.map(({ name, file }) => [name, [file]]),
  ['overview', ['overview.png']],
  ['inputs', ['input-template.nii.gz', 'input-reference.nii.gz']],
]) as Record<SaveName, readonly string[]>;

/** Saved with `inputs`, where a run had them. */
export const MASK_FILES = {
  templateMask: 'input-template-mask.nii.gz',
  referenceMask: 'input-reference-mask.nii.gz',
} as const;

/** A run on reduced images keeps its field and its method's maps on their grid too, from which it is quickly reopened. */
export const REDUCED_NAMES: SaveName[] = ['displacement', ...METHOD_MAPS.map(({ name }) => name)];

export const SAVE_NAMES = Object.keys(RESULT_FILES) as SaveName[];

/** The tables that a method saves with one of its maps. */
export function tablesSavedWith(name: SaveName, methods: readonly Method[] = METHODS): ResultTable[] {
  return methods.flatMap(({ presentation }) => presentation.tables ?? []).filter(({ savedWith }) => savedWith === name);
}

export function reducedFile(name: SaveName): string {
  return `reduced-${RESULT_FILES[name][0]}`;
}

export function isResultFile(name: string): boolean {
  if (REDUCED_NAMES.map(reducedFile).includes(name)) return true;
  const tables = SAVE_NAMES.flatMap((saved) => tablesSavedWith(saved)).map(({ file }) => file);
  return [SUMMARY_FILE, ...Object.values(RESULT_FILES).flat(), ...tables, ...Object.values(MASK_FILES)].includes(name);
}

/** The files that a run is sure to write, so that one in their way is found before the solve. */
export function expectedFiles(names: readonly SaveName[], options: RegistrationOptions): string[] {
  const uncertain = ['chain', ...METHOD_MAPS.map(({ name }) => name), traitsOf(options).deforms && 'matrix'];
  return names.filter((name) => !uncertain.includes(name)).flatMap((name) => RESULT_FILES[name]);
}

/** A matrix in place of the displacement would lose a map that deforms. */
export function checkSaveNames(names: readonly SaveName[], deforms: boolean): void {
  if (deforms && names.includes('matrix') && !names.includes('displacement'))
    throw new InputError('--save matrix is for rigid and affine results, and this map deforms. Save displacement.');
}

/** Takes each name with or without its extension. */
export function resolveSaveNames(given: readonly string[] = SAVE_NAMES): SaveName[] {
  const wanted = given.flatMap((text): SaveName[] => {
    const word = text.trim().replace(/\.(nii\.gz|bin\.gz|tfm|png|json)$/, '');
    if (word === 'all') return SAVE_NAMES;
    if (word === 'result' || word === 'none') return [];
    if (Object.hasOwn(RESULT_FILES, word)) return [word as SaveName];
    throw new InputError(`--save has no file "${text}". Choose from ${SAVE_NAMES.join(', ')}.`);
  });
  return SAVE_NAMES.filter((name) => wanted.includes(name));
}
