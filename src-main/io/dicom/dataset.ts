import { inflateRawSync } from 'node:zlib';
import dicomParser, { type DataSet, type Element } from 'dicom-parser';
import { type ImageFile, readWhole } from '../byte-source.js';
import { Unreadable } from '../file-errors.js';
import { hasPreamble } from './signature.js';
import { SYNTAX, TAG } from './tags.js';

const LARGEST_INFLATED = 2 ** 31 - 1;

export interface Dicom {
  data: DataSet;
  syntax: string;
  sopClass?: string;
}

function guessSyntax(bytes: Buffer): string {
  if (!/^[A-Z]{2}$/.test(bytes.toString('latin1', 4, 6))) return SYNTAX.implicit;
  return bytes[0] === 0 ? SYNTAX.bigEndian : SYNTAX.explicit;
}

function parse(bytes: Buffer, untilTag?: string): Dicom {
  if (!hasPreamble(bytes) && bytes[0] === 2)
    return parse(Buffer.concat([Buffer.alloc(128), Buffer.from('DICM'), bytes]), untilTag);
  const meta = hasPreamble(bytes) ? (dicomParser.readPart10Header(bytes) as DataSet & { position: number }) : undefined;
  const declared = meta?.string(TAG.transferSyntax);
  const stored = bytes.subarray(meta?.position ?? 0);
  const body = declared === SYNTAX.deflated ? inflateRawSync(stored, { maxOutputLength: LARGEST_INFLATED }) : stored;
  // Some writers declare one encoding of the header and use another, so the bytes decide.
  const data = dicomParser.parseDicom(body, { TransferSyntaxUID: guessSyntax(body), untilTag });
  const sopClass = data.string(TAG.sopClass) ?? meta?.string(TAG.storedSopClass);
  return { data, syntax: declared ?? guessSyntax(body), sopClass };
}

export async function readDicom(file: ImageFile): Promise<Dicom> {
  const bytes = await readWhole(file);
  try {
    return parse(bytes);
  } catch (cause) {
    throw new Unreadable('is truncated or corrupt: it breaks off within its DICOM data.', { cause });
  }
}

/** All but the pixels, from the first bytes alone where they suffice. */
export async function readDicomHeader(file: ImageFile): Promise<Dicom> {
  try {
    const dicom = parse(file.head, TAG.pixelData);
    if (dicom.data.elements[TAG.pixelData]) return dicom;
  } catch {
    // The header is longer than the head, or damaged; the whole file tells which.
  }
  return readDicom(file);
}

export function pixelElement({ elements }: DataSet): Element | undefined {
  return elements[TAG.pixelData] ?? elements[TAG.floatPixelData] ?? elements[TAG.doublePixelData];
}

export function itemOf(data: DataSet | undefined, tag: string, index: number = 0): DataSet | undefined {
  return data?.elements[tag]?.items?.[index]?.dataSet;
}

/** The values of a decimal or integer string, if it is there and not empty. */
export function numbersOf(data: DataSet | undefined, tag: string, least: number = 1): number[] | undefined {
  const text = data?.string(tag);
  if (!text || !/[^\\\s]/.test(text)) return undefined;
  const values = text.split('\\').map((word) => Number(word.replace(',', '.')));
  if (values.length >= least && values.every(Number.isFinite)) return values;
  const name = Object.entries(TAG).find(([, other]) => other === tag)?.[0] ?? tag;
  throw new Unreadable(
    `is corrupt: its ${name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)} is not valid.`,
  );
}

export function numberOf(data: DataSet | undefined, tag: string): number | undefined {
  return numbersOf(data, tag)?.[0];
}

/** Where an enhanced file keeps a functional group for one frame, or else the file's own attributes. */
export function groupFor(data: DataSet, frame: number, group: string): DataSet {
  return (
    itemOf(itemOf(data, TAG.perFrameGroups, frame), group) ?? itemOf(itemOf(data, TAG.sharedGroups), group) ?? data
  );
}
