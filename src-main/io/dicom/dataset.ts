import { inflateRawSync } from 'node:zlib';
import dicomParser, { type DataSet, type Element } from 'dicom-parser';
import { Unreadable } from '../files/file-errors.js';
import type { Content } from './members.js';
import { hasPreamble } from './signature.js';
import { SYNTAX, TAG } from './tags.js';
import { LARGEST_INFLATED } from './zip.js';

/** Of compressed pixels: the tag, OB and an undefined length. */
const PIXEL_DATA_START = '\xe0\x7f\x10\0OB\0\0\xff\xff\xff\xff';
const OFFSET_TABLE_STARTS = ['\xe0\x7f\x01\0OV\0\0', '\xe0\x7f\x02\0OV\0\0'];

export interface Dicom {
  data: DataSet;
  syntax: string;
  sopClass?: string;
}

function guessSyntax(bytes: Buffer): string {
  if (!/^[A-Z]{2}$/.test(bytes.toString('latin1', 4, 6))) return SYNTAX.implicit;
  return bytes[0] === 0 ? SYNTAX.bigEndian : SYNTAX.explicit;
}

/** The parser does not know the type OV, which the extended offset table has. OB is laid out alike. */
function retypeOffsetTables(body: Buffer): void {
  const header = body.subarray(0, Math.max(0, body.lastIndexOf(PIXEL_DATA_START, undefined, 'latin1')));
  for (const start of OFFSET_TABLE_STARTS) {
    const at = header.indexOf(start, 0, 'latin1');
    if (at >= 0) header.write('OB', at + 4, 'latin1');
  }
}

function parse(bytes: Buffer, untilTag?: string): Dicom {
  if (!hasPreamble(bytes) && bytes[0] === 2)
    return parse(Buffer.concat([Buffer.alloc(128), Buffer.from('DICM'), bytes]), untilTag);
  const meta = hasPreamble(bytes) ? (dicomParser.readPart10Header(bytes) as DataSet & { position: number }) : undefined;
  const declared = meta?.string(TAG.transferSyntax);
  const stored = bytes.subarray(meta?.position ?? 0);
  const body = declared === SYNTAX.deflated ? inflateRawSync(stored, { maxOutputLength: LARGEST_INFLATED }) : stored;
  if (declared?.startsWith(`${SYNTAX.implicit}.4.`) || declared === SYNTAX.rle) retypeOffsetTables(body);
  // Some writers declare one encoding of the header and use another, so the bytes decide.
  const data = dicomParser.parseDicom(body, { TransferSyntaxUID: guessSyntax(body), untilTag });
  const sopClass = data.string(TAG.sopClass) ?? meta?.string(TAG.storedSopClass);
  return { data, syntax: declared ?? guessSyntax(body), sopClass };
}

export async function readDicom(file: Content): Promise<Dicom> {
  const bytes = await file.whole();
  try {
    return parse(bytes);
  } catch (cause) {
    throw new Unreadable('is truncated or corrupt: it breaks off within its DICOM data.', { cause });
  }
}

/** All but the pixels, from the first bytes alone where they suffice. */
export async function readDicomHeader(file: Content): Promise<Dicom> {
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
