// A transform that is stored as an image of vectors: ITK's displacements, unless the header or the values say otherwise.
import { basename } from 'node:path';
import type { Program } from '../../src-shared/transform-programs.js';
import { statisticsOf } from '../../src-solver/image/statistics.js';
import { openStored } from '../io/detect.js';
import { Unreadable } from '../io/files/file-errors.js';
import { rescale } from '../io/stored/samples.js';
import { type Intent, readIntent } from './nifti-intent.js';
import { readNiftyRegField } from './niftyreg.js';
import { holdsPositions, readSpmField } from './spm.js';
import type { TransformFile } from './transform-file.js';
import { readVectors } from './vector-image.js';

/** NIfTI's codes for a displacement and a vector, which ITK writes. */
const ITK_INTENTS = [1006, 1007];
const FSL_INTENTS = { first: 2006, last: 2018 };

/** For a file that needs a prefix. The message continues "NAME …". */
export class Ambiguous extends Unreadable {
  constructor(
    message: string,
    readonly programs: readonly Program[],
  ) {
    super(message);
  }
}

export function isFslWarp({ code }: Intent): boolean {
  return code >= FSL_INTENTS.first && code <= FSL_INTENTS.last;
}

export function programOfField({ name, description, code }: Intent): Program | undefined {
  if (name.startsWith('NREG_')) return 'niftyreg';
  return name === 'Mapping' || (code === 0 && /^(inverse )?deformation/i.test(description)) ? 'spm' : undefined;
}

function refuseOtherKinds(intent: Intent, name: string): void {
  if (isFslWarp(intent))
    throw new Unreadable(
      "is a warp of FSL's FNIRT or topup, which MongeReg does not read. Convert it to ITK's format first.",
    );
  if (/^(flow field|velocity)/i.test(intent.description) || (intent.code === 0 && name.startsWith('u_')))
    throw new Unreadable(
      "is a flow field of SPM's Dartel or Shoot, not a displacement. Have SPM write its deformation, y_, and give that.",
    );
}

export async function readFieldFile(path: string, program?: Program): Promise<TransformFile> {
  const stored = await openStored(path);
  const [{ files }, name] = [stored, basename(path)];
  const intent = await readIntent(files[0]);
  const stated = intent && programOfField(intent);
  if (intent && stated !== 'niftyreg' && (stored.layout === 'channels' || isFslWarp(intent)))
    refuseOtherKinds(intent, name);
  const vectors = await readVectors(stored);
  if (program === 'spm' && stated !== 'niftyreg') return { ...readSpmField(vectors), format: 'SPM', files };
  if (program && program !== stated)
    throw new Unreadable(`is not a transform that MongeReg reads with ${program}:. Give it without the prefix.`);
  if (stated !== 'niftyreg' && (stated === 'spm' || holdsPositions(vectors)))
    throw new Ambiguous("seems to hold positions, as SPM's y_ files do, and not displacements.", ['spm']);
  if (statisticsOf(...vectors.components).missing)
    throw new Unreadable('is corrupt: some displacements are not numbers.');
  if (stated === 'niftyreg') return { ...readNiftyRegField(vectors, intent!), format: 'NiftyReg', files };

  vectors.components.forEach((values, axis) => rescale(values, stored.vectorSigns?.[axis] ?? 1, 0));
  const warnings = [
    !intent &&
      stored.vectorSigns?.includes(-1) &&
      `${name} is not in LPS, and its vectors are read in its own space, as NRRD defines them. ANTs and ITK take them for LPS, and so move the other way.`,
    intent &&
      !ITK_INTENTS.includes(intent.code) &&
      `${name} does not say what its vectors mean. They are read as ITK's: displacements in LPS millimetres.`,
  ].filter((warning) => typeof warning === 'string');
  return {
    chain: [{ kind: 'field', ...vectors }],
    warnings,
    grids: [vectors.grid],
    format: 'displacement field',
    files,
  };
}
