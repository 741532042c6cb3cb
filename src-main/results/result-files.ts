// The names in a result folder.
import { InputError } from '../../src-solver/errors.js';

export const SUMMARY_FILE = 'result.json';

/** By the names that `--save` takes. */
export const RESULT_FILES = {
  displacement: ['displacement.nii.gz'],
  'inverse-displacement': ['inverse-displacement.nii.gz'],
  warped: ['warped.nii.gz'],
  transported: ['transported.nii.gz'],
  jacobian: ['jacobian.nii.gz'],
  overview: ['overview.png'],
  inputs: ['input-template.nii.gz', 'input-reference.nii.gz'],
} as const;

/** Saved with `inputs`, where a run had them. */
export const MASK_FILES = {
  templateMask: 'input-template-mask.nii.gz',
  referenceMask: 'input-reference-mask.nii.gz',
} as const;

export type SaveName = keyof typeof RESULT_FILES;

export const SAVE_NAMES = Object.keys(RESULT_FILES) as SaveName[];

export function isResultFile(name: string): boolean {
  return [SUMMARY_FILE, ...Object.values(RESULT_FILES).flat(), ...Object.values(MASK_FILES)].includes(name);
}

/** Takes each name with or without its extension. */
export function resolveSaveNames(given: readonly string[] = SAVE_NAMES): SaveName[] {
  const wanted = given.flatMap((text): SaveName[] => {
    const word = text.trim().replace(/\.(nii\.gz|png|json)$/, '');
    if (word === 'all') return SAVE_NAMES;
    if (word === 'result' || word === 'none') return [];
    if (Object.hasOwn(RESULT_FILES, word)) return [word as SaveName];
    throw new InputError(`--save has no file "${text}". Choose from ${SAVE_NAMES.join(', ')}.`);
  });
  return SAVE_NAMES.filter((name) => wanted.includes(name));
}
