// ITK's three containers for transforms: text (.tfm, .txt), MATLAB 4 (.mat) and HDF5 (.h5).
import { randomUUID } from 'node:crypto';
import type { Dataset, Group } from 'h5wasm';
import type { Chain } from '../../src-solver/transform/chain.js';
import { Unreadable, decoding } from '../io/files/file-errors.js';
import { type ItkRecord, type Numbers, itkLink } from './itk-kinds.js';

const NONE = new Float64Array(0);
const MATLAB_HEADER_BYTES = 20;
/** Bytes in each number, by the type code of a little-endian MATLAB 4 matrix. */
const MATLAB_TYPES: Record<number, number> = { 0: 8, 10: 4 };
/** A line of numbers can be longer than the longest string, so it is parsed in pieces of about this many bytes. */
const TEXT_PIECE_BYTES = 1 << 20;

function parseNumbers(line: Buffer): Float64Array {
  const pieces: Float64Array[] = [];
  for (let start = 0; start < line.length;) {
    const space = line.indexOf(' ', start + TEXT_PIECE_BYTES);
    const end = space < 0 ? line.length : space;
    pieces.push(new Float64Array((line.toString('latin1', start, end).match(/\S+/g) ?? []).map(Number)));
    start = end;
  }
  const numbers = new Float64Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let filled = 0;
  for (const piece of pieces) {
    numbers.set(piece, filled);
    filled += piece.length;
  }
  return numbers;
}

export function textRecords(bytes: Buffer): ItkRecord[] {
  const records: ItkRecord[] = [];
  for (let start = 0; start < bytes.length;) {
    const newline = bytes.indexOf('\n', start);
    const line = bytes.subarray(start, newline < 0 ? bytes.length : newline);
    start += line.length + 1;
    const [label, key] = /^\s*(\w+)\s*:/.exec(line.toString('latin1', 0, 64)) ?? [''];
    const [value, last] = [line.subarray(label.length), records.at(-1)];
    if (key === 'Transform') records.push({ type: value.toString('latin1').trim(), fixed: NONE, parameters: NONE });
    else if (key === 'Parameters' && last) last.parameters = parseNumbers(value);
    else if (key === 'FixedParameters' && last) last.fixed = parseNumbers(value);
  }
  return records;
}

export function isMatlab(head: Buffer): boolean {
  const name = head.toString('latin1', MATLAB_HEADER_BYTES, 128);
  return /^\w+_(double|float)_\d/.test(name) && head.readInt32LE(0) in MATLAB_TYPES;
}

/** Each transform is two column vectors: its parameters, named by its type, and then `fixed`. */
export function matlabRecords(bytes: Buffer): ItkRecord[] {
  const damaged = new Unreadable('is truncated or corrupt: its MATLAB matrices cannot be decoded.');
  const vectors: { name: string; values: Float64Array }[] = [];
  for (let at = 0; at < bytes.length;) {
    if (at + MATLAB_HEADER_BYTES > bytes.length) throw damaged;
    const [type, rows, columns, complex, nameBytes] = [0, 1, 2, 3, 4].map((field) =>
      bytes.readUInt32LE(at + 4 * field),
    );
    const [width, data] = [MATLAB_TYPES[type], at + MATLAB_HEADER_BYTES + nameBytes];
    const end = data + rows * columns * width;
    if (complex || !(end <= bytes.length)) throw damaged;
    vectors.push({
      name: bytes.toString('latin1', at + MATLAB_HEADER_BYTES, data - 1),
      values: Float64Array.from({ length: rows * columns }, (_, i) =>
        width === 8 ? bytes.readDoubleLE(data + 8 * i) : bytes.readFloatLE(data + 4 * i),
      ),
    });
    at = end;
  }
  if (vectors.length % 2) throw damaged;
  return vectors.flatMap(({ name, values }, i) =>
    i % 2 ? [] : { type: name, parameters: values, fixed: vectors[i + 1].values },
  );
}

function hdf5Record(group: Group): ItkRecord {
  const value = (name: string): unknown =>
    group.keys().includes(name) ? (group.get(name) as Dataset).value : undefined;
  const numbers = (name: string): Numbers => {
    // ITK wrote "Tranform" for many years.
    const found = value(`Transform${name}`) ?? value(`Tranform${name}`);
    return found instanceof Float32Array || found instanceof Float64Array ? found : NONE;
  };
  return { type: String(value('TransformType')), fixed: numbers('FixedParameters'), parameters: numbers('Parameters') };
}

export async function hdf5Records(bytes: Buffer): Promise<ItkRecord[]> {
  // This build of the library keeps its files in memory.
  const { default: hdf5 } = await import('h5wasm');
  const library = await hdf5.ready;
  // Otherwise the library prints its errors, and carries on.
  library.activate_throwing_error_handler();
  const name = `/${randomUUID()}.h5`;
  library.FS.writeFile(name, bytes);
  try {
    return await decoding('HDF5 data', () => {
      const file = new hdf5.File(name, 'r');
      try {
        if (!file.keys().includes('TransformGroup'))
          throw new Unreadable('is an HDF5 file with no ITK transform in it.');
        const all = file.get('TransformGroup') as Group;
        return all.keys().map((_, index) => hdf5Record(all.get(String(index)) as Group));
      } finally {
        file.close();
      }
    });
  } finally {
    library.FS.unlink(name);
  }
}

export function itkChain(records: readonly ItkRecord[]): Chain {
  const isComposite = records[0]?.type.startsWith('CompositeTransform_');
  const parts = isComposite ? records.slice(1) : records;
  if (parts.length === 0) throw new Unreadable('is truncated or empty: it holds no transform.');
  if (!isComposite && parts.length > 1) {
    throw new Unreadable(
      `holds ${parts.length} transforms, and does not say how they combine. Save them as one composite transform.`,
    );
  }
  // A composite transform applies the last of its parts first.
  return parts.map(itkLink).reverse();
}
