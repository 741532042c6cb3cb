// What a NIfTI header says of the meaning of its vectors.
import { openFile, plainHead } from '../io/files/byte-source.js';
import { NIFTI1_BYTES, NIFTI2_BYTES } from '../io/formats/nifti-codes.js';

export interface Intent {
  code: number;
  name: string;
  description: string;
  parameters: number[];
  /** The first 16 numbers of each of the header's first extensions, read as float32. */
  extensions: number[][];
}

/** Where each entry starts, by the length of the header. */
const LAYOUTS = new Map([
  [NIFTI1_BYTES, { code: 68, name: 328, description: 148, parameters: [56, 60], dataStart: 108 }],
  [NIFTI2_BYTES, { code: 504, name: 508, description: 240, parameters: [80, 88], dataStart: 168 }],
]);
const [NAME_BYTES, DESCRIPTION_BYTES] = [16, 80];
/** Its length, its code and a matrix. */
const LEAST_EXTENSION_BYTES = 8 + 64;

/** None if the file is not a NIfTI header. */
export async function readIntent(path: string): Promise<Intent | undefined> {
  const head = plainHead(await openFile(path));
  if (head.length < NIFTI1_BYTES) return undefined;
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  const little = LAYOUTS.has(view.getInt32(0, true));
  const length = view.getInt32(0, little);
  const at = LAYOUTS.get(length);
  if (!at || head.length < length) return undefined;
  const isVersion1 = length === NIFTI1_BYTES;
  const text = (start: number, most: number): string => head.toString('latin1', start, start + most).split('\0')[0];
  const dataStart = isVersion1 ? view.getFloat32(at.dataStart, little) : Number(view.getBigInt64(at.dataStart, little));
  const end = head[length] ? Math.min(dataStart || Infinity, head.length) : 0;
  const extensions: number[][] = [];
  for (let start = length + 4; start + LEAST_EXTENSION_BYTES <= end;) {
    extensions.push(Array.from({ length: 16 }, (_, i) => view.getFloat32(start + 8 + 4 * i, little)));
    start += Math.max(LEAST_EXTENSION_BYTES, view.getInt32(start, little));
  }
  return {
    code: isVersion1 ? view.getInt16(at.code, little) : view.getInt32(at.code, little),
    name: text(at.name, NAME_BYTES),
    description: text(at.description, DESCRIPTION_BYTES),
    parameters: at.parameters.map((start) =>
      isVersion1 ? view.getFloat32(start, little) : view.getFloat64(start, little),
    ),
    extensions,
  };
}
