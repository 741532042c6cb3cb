// The flags that name a registration's further inputs and its outputs.
import { InputError } from '../../../src-solver/support/errors.js';
import type { BothSides } from '../../jobs/job.js';
import type { FileJob } from '../../jobs/register-files.js';
import { SAVE_NAMES, type SaveName, resolveSaveNames } from '../../results/result-files.js';
import { type TransformSource, parseTransformSource } from '../../results/transform-source.js';
import type { Arguments } from '../arguments.js';
import type { Flags } from '../command.js';

export const SAVE_FLAG: Flags = {
  save: {
    value: 'NAME,NAME',
    help: `Which files to write beside result.json: ${SAVE_NAMES.join(', ')}. Default: all. For rigid and affine, matrix alone is a whole result.`,
  },
};

export function saveFrom(args: Arguments): SaveName[] | undefined {
  const text = args.text('save');
  return text === undefined ? undefined : resolveSaveNames(text.split(',').filter((name) => name.trim()));
}

export const TRANSFORM_HELP =
  "A TRANSFORM is a result, as a folder or the app's zip file, or a transform of ITK, ANTs, elastix, FSL, FreeSurfer, " +
  'AFNI, NiftyReg, SPM or DICOM. Where its content does not tell whose it is, write fsl:FILE, niftyreg:FILE, afni:FILE ' +
  'or spm:FILE. [TRANSFORM,1] is the inverse of a matrix or of a result.';

export const INITIAL_FLAG: Flags = {
  initial: {
    value: 'TRANSFORM',
    help: `Start from this map, which the result then includes. Repeat it for a chain, as in compose. ${TRANSFORM_HELP}`,
  },
};

export function initialFrom(args: Arguments): TransformSource[] {
  return args.all('initial').map(parseTransformSource);
}

export const MASK_FLAGS: Flags = {
  'template-mask': { value: 'FILE', help: 'Only where this image is not zero does the template count.' },
  'reference-mask': { value: 'FILE', help: 'The same for the reference.' },
};

export function masksFrom(args: Arguments): Pick<FileJob, 'templateMask' | 'referenceMask'> {
  const [templateMask, referenceMask] = Object.keys(MASK_FLAGS).map((flag) =>
    args.has(flag) ? { path: args.required(flag) } : undefined,
  );
  return { templateMask, referenceMask };
}

export const CHECK_FLAGS: Flags = {
  'template-landmarks': { value: 'TABLE', help: 'Points in the template. Their error is reported before and after.' },
  'reference-landmarks': { value: 'TABLE', help: 'The same spots in the reference, row for row.' },
  guide: { help: 'Let the landmarks steer rigid, affine and anatomical alignment.' },
  'template-labels': { value: 'FILE', help: "The template's label image. Dice is reported before and after." },
  'reference-labels': { value: 'FILE', help: "The reference's label image." },
};

function bothOrNeither(args: Arguments, kind: string): BothSides<string> | undefined {
  const [template, reference] = [args.text(`template-${kind}`), args.text(`reference-${kind}`)];
  if (template && reference) return { template, reference };
  if (template || reference) throw new InputError(`--template-${kind} and --reference-${kind} go together. Give both.`);
  return undefined;
}

export function checksFrom(args: Arguments): Pick<FileJob, 'labels' | 'landmarks' | 'guide'> {
  const landmarks = bothOrNeither(args, 'landmarks');
  if (args.has('guide') && !landmarks)
    throw new InputError('--guide needs --template-landmarks and --reference-landmarks.');
  const labels = bothOrNeither(args, 'labels');
  return {
    labels: labels && { template: { path: labels.template }, reference: { path: labels.reference } },
    landmarks,
    guide: args.has('guide'),
  };
}
