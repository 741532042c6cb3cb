// Reads the values of attributes, whether or not the file says what type they have.
import dicomParser, { type DataSet, type Element } from 'dicom-parser';
import { Unreadable } from '../files/file-errors.js';
import { type PrivateBlock, TAG } from './tags.js';

const BINARY_TYPES = {
  US: { bytes: 2, reader: 'uint16' },
  SS: { bytes: 2, reader: 'int16' },
  UL: { bytes: 4, reader: 'uint32' },
  SL: { bytes: 4, reader: 'int32' },
  FL: { bytes: 4, reader: 'float' },
  FD: { bytes: 8, reader: 'double' },
} as const;

/** A value representation. DS stands for all numbers that are written as text. */
export type NumberType = keyof typeof BINARY_TYPES | 'DS';

const UNDEFINED_LENGTH = 0xff_ff_ff_ff;

/** By the number that ends the name of a character set. Others are read as Western European. */
const ENCODINGS: Record<string, string> = {
  '192': 'utf-8',
  '101': 'iso-8859-2',
  '144': 'iso-8859-5',
  '127': 'iso-8859-6',
  '126': 'iso-8859-7',
  '138': 'iso-8859-8',
  '148': 'iso-8859-9',
  '87': 'iso-2022-jp',
  '18030': 'gb18030',
};

/** The parser leaves a sequence closed if it is private and has no type, or has the type "unknown". */
function openSequence({ byteArray }: DataSet, element: Element): Element['items'] {
  const stream = new dicomParser.ByteStream(dicomParser.littleEndianByteArrayParser, byteArray, element.dataOffset);
  const sequence = { ...element, length: element.hadUndefinedLength ? UNDEFINED_LENGTH : element.length };
  try {
    dicomParser.readSequenceItemsImplicit(stream, sequence);
    return sequence.items;
  } catch {
    return [];
  }
}

function itemsAt(data: DataSet | undefined, tag: string): NonNullable<Element['items']> {
  const element = data?.elements[tag];
  return (element && (element.items ??= openSequence(data, element))) ?? [];
}

export function itemsOf(data: DataSet | undefined, tag: string): DataSet[] {
  return itemsAt(data, tag).flatMap(({ dataSet }) => dataSet ?? []);
}

export function itemOf(data: DataSet | undefined, tag: string, index: number = 0): DataSet | undefined {
  return itemsAt(data, tag)[index]?.dataSet;
}

function decimalsIn(text: string | undefined): number[] | undefined {
  return text && /[^\\\s]/.test(text) ? text.split('\\').map((word) => Number(word.replace(',', '.'))) : undefined;
}

/** The values of a decimal or integer string, if it is there and not empty. One that is not valid is refused. */
export function numbersOf(data: DataSet | undefined, tag: string, least: number = 1): number[] | undefined {
  const values = decimalsIn(data?.string(tag));
  if (!values || (values.length >= least && values.every(Number.isFinite))) return values;
  const name = Object.entries(TAG).find(([, other]) => other === tag)?.[0] ?? tag;
  throw new Unreadable(
    `is corrupt: its ${name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)} is not valid.`,
  );
}

export function numberOf(data: DataSet | undefined, tag: string): number | undefined {
  return numbersOf(data, tag)?.[0];
}

/**
 * The numbers of an attribute that an image can do without: none if it is missing or not valid.
 * @param usual Its type, unless the file gives another.
 */
export function valuesOf(data: DataSet | undefined, tag: string | undefined, usual: NumberType): number[] {
  const element = tag === undefined ? undefined : data?.elements[tag];
  if (!data || !element || element.dataOffset + element.length > data.byteArray.length) return [];
  const type = !element.vr || /^(UN|O.)$/.test(element.vr) ? usual : element.vr;
  const binary = BINARY_TYPES[type as keyof typeof BINARY_TYPES];
  const values = binary
    ? Array.from({ length: element.length / binary.bytes }, (_, i) => data[binary.reader](element.tag, i) ?? NaN)
    : (decimalsIn(data.string(element.tag)) ?? []);
  return values.every(Number.isFinite) ? values : [];
}

/** @param root The data set that names the character set, if `data` is an item within it. */
export function textOf(data: DataSet, tag: string, root: DataSet = data): string | undefined {
  const element = data.elements[tag];
  if (!element) return undefined;
  const encoding = ENCODINGS[/\d+$/.exec(root.string(TAG.characterSet) ?? '')?.[0] ?? ''] ?? 'latin1';
  const bytes = data.byteArray.subarray(element.dataOffset, element.dataOffset + element.length);
  return (
    new TextDecoder(encoding)
      .decode(bytes)
      .replace(/\p{Cc}/gu, ' ')
      .trim() || undefined
  );
}

/** The tag that a vendor's attribute has in this file, from the last two digits of its number. */
export function privateTag(data: DataSet, block: PrivateBlock, element: string): string | undefined {
  const { group, usual } = block;
  for (let slot = 0x10; slot < 0x20; slot++) {
    const digits = slot.toString(16);
    if (data.string(`x${group}00${digits}`)?.toUpperCase() === block.creator) return `x${group}${digits}${element}`;
  }
  const isUnnamed = !data.string(`x${group}00${usual}`) && block.manufacturer.test(data.string(TAG.manufacturer) ?? '');
  return isUnnamed ? `x${group}${usual}${element}` : undefined;
}

export function privateValues(data: DataSet, block: PrivateBlock, element: string, usual: NumberType): number[] {
  return valuesOf(data, privateTag(data, block, element), usual);
}

/** Which data set holds a functional group for one frame of an enhanced file. Otherwise the file's own. */
export function holderOf(data: DataSet, frame: number, group: string): DataSet {
  const holders = [itemOf(data, TAG.perFrameGroups, frame), itemOf(data, TAG.sharedGroups)];
  return holders.find((holder) => itemOf(holder, group)) ?? data;
}

/** Where an enhanced file keeps a functional group for one frame, or else the file's own attributes. */
export function groupFor(data: DataSet, frame: number, group: string): DataSet {
  return itemOf(holderOf(data, frame, group), group) ?? data;
}
