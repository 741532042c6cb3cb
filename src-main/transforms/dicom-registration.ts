// DICOM's spatial registration object: a matrix for each frame of reference, which leads into the object's own frame.
import { createHash } from 'node:crypto';
import type { DataSet } from 'dicom-parser';
import { type Affine, composeAffine, invertAffine, subtract } from '../../src-solver/image/matrix.js';
import { itemsOf, numbersOf } from '../io/dicom/attributes.js';
import { readDicomHeader } from '../io/dicom/dataset.js';
import { fileMember } from '../io/dicom/members.js';
import { Unreadable } from '../io/files/file-errors.js';
import { UNCHANGED, matrixContents } from './conventions.js';
import { affineOfRows } from './matrix-text.js';
import type { Contents, Placed, Side } from './transform-file.js';

const TAG = {
  frameOfReference: 'x00200052',
  registrations: 'x00700308',
  matrixRegistrations: 'x00700309',
  matrices: 'x0070030a',
  matrix: 'x300600c6',
};
const DEFORMABLE = '1.2.840.10008.5.1.4.1.1.66.3';
const IN_LPS = { frame: () => UNCHANGED, isInverse: false };

interface Item {
  frame?: string;
  matrix: Affine;
}

/** A UID can hold a date, so only its hash is kept. */
function frameOf(data: DataSet): string | undefined {
  const uid = data.string(TAG.frameOfReference);
  return uid && createHash('sha256').update(uid).digest('hex').slice(0, 16);
}

export async function frameOfReferenceIn(path: string): Promise<string | undefined> {
  return frameOf((await readDicomHeader(await fileMember(path).open())).data);
}

function itemIn(data: DataSet): Item {
  const matrices = itemsOf(data, TAG.matrixRegistrations)
    .flatMap((registration) => itemsOf(registration, TAG.matrices))
    .map((step) => affineOfRows(numbersOf(step, TAG.matrix) ?? []));
  if (matrices.length === 0) throw new Unreadable('is corrupt: one of its registrations has no matrix.');
  return { frame: frameOf(data), matrix: matrices.reduce((inner, outer) => composeAffine(outer, inner)) };
}

function moves({ matrix: { matrix, offset } }: Item): boolean {
  return [...subtract(matrix.flat(), UNCHANGED.matrix.flat()), ...offset].some(Boolean);
}

export async function readDicomRegistration(path: string): Promise<Contents> {
  const { data, sopClass } = await readDicomHeader(await fileMember(path).open());
  if (sopClass === DEFORMABLE)
    throw new Unreadable(
      'is a deformable DICOM registration. MongeReg reads the rigid and affine ones. Convert it to a displacement field first.',
    );
  const listed = itemsOf(data, TAG.registrations).map(itemIn);
  if (listed.length === 0) throw new Unreadable('is a DICOM registration object with no matrix in it.');
  const own = { frame: frameOf(data), matrix: UNCHANGED };
  const items = listed.some(({ frame }) => frame === own.frame) ? listed : [own, ...listed];
  const itemFor = (side?: Side): Item | undefined =>
    items.find(({ frame }) => frame && frame === side?.frameOfReference);

  function between(from?: Side, to?: Side): Placed {
    const placed = (start: Item, end: Item): Placed =>
      matrixContents(IN_LPS, composeAffine(invertAffine(end.matrix), start.matrix)).between(from, to);
    const other = (item?: Item): Item | undefined =>
      item && items.length === 2 ? items[1 - items.indexOf(item)] : undefined;
    const [start, end] = [itemFor(from) ?? other(itemFor(to)), itemFor(to) ?? other(itemFor(from))];
    const strangers = [from, to].filter((side) => side?.frameOfReference && !itemFor(side)).map((side) => side!.name);
    const warnings = strangers.map((name) => `The DICOM registration does not name the frame of reference of ${name}.`);
    if (start && end && start !== end) return { ...placed(start, end), warnings };
    const [moving = own, ...more] = items.filter(moves);
    if (more.length > 0)
      throw new Unreadable(
        'registers several frames of reference. Give the two DICOM series themselves, which say which are meant.',
      );
    const guess =
      'The images do not tell which way the DICOM registration goes. The reference is taken to lie in its own frame; if the template does, give its inverse: [FILE,1].';
    return { ...placed(own, moving), warnings: [...warnings, guess] };
  }
  return { ...matrixContents(IN_LPS, UNCHANGED), between };
}
