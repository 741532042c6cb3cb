// A displacement field that ANTs, ITK or transformix wrote as an image.
import type { FieldLink } from '../../src-solver/transform/chain.js';
import { openFile, plainHead } from '../io/files/byte-source.js';
import { readField } from '../io/field.js';
import { Unreadable } from '../io/files/file-errors.js';

/** Where a NIfTI-1 header has its intent name. */
const INTENT_NAME_AT = 328;

export async function readFieldLink(path: string): Promise<FieldLink> {
  // NiftyReg's files have the shape and intent code of ITK's, but hold positions or control points, and in RAS.
  if (plainHead(await openFile(path)).toString('latin1', INTENT_NAME_AT, INTENT_NAME_AT + 5) === 'NREG_')
    throw new Unreadable("is a NiftyReg transform, which MongeReg does not read. It reads ITK's displacement fields.");
  return { kind: 'field', ...(await readField(path)) };
}
