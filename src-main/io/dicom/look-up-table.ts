// The tables of palettes and modalities (DICOM PS3.3, C.7.9 and C.11.1).
import type { DataSet } from 'dicom-parser';
import { Unreadable } from '../files/file-errors.js';
import { valuesOf } from './attributes.js';
import type { TableTags } from './tags.js';

const SEGMENT = { discrete: 0, linear: 1, indirect: 2 };

/** A segment lists its entries, gives a ramp from the entry before, or repeats earlier segments. */
function expandSegments(words: readonly number[], entries: number): number[] {
  const table: number[] = [];
  const expand = (from: number, segments: number, mayRepeat: boolean): void => {
    for (let at = from; segments-- > 0 && at + 2 < words.length && table.length < entries;) {
      const [kind, length] = [words[at], words[at + 1]];
      if (length === 0) return;
      if (kind === SEGMENT.discrete) {
        for (const word of words.slice(at + 2, at + 2 + length)) table.push(word);
        at += 2 + length;
      } else if (kind === SEGMENT.linear) {
        const start = table.at(-1) ?? 0;
        for (let step = 1; step <= length; step++)
          table.push(Math.round(start + ((words[at + 2] - start) * step) / length));
        at += 3;
      } else if (kind === SEGMENT.indirect && mayRepeat) {
        // The offset is in bytes.
        expand((words[at + 2] + 65_536 * words[at + 3]) / 2, length, false);
        at += 4;
      } else {
        return;
      }
    }
  };
  expand(0, Infinity, true);
  return table;
}

function bytesOf(data: DataSet, tag: string): number[] {
  const { dataOffset, length } = data.elements[tag];
  return [...data.byteArray.subarray(dataOffset, dataOffset + length)];
}

function tableOf(data: DataSet, { descriptor, table, segmented }: TableTags, entries: number): number[] {
  const element = data.elements[table];
  if (element) return element.length < 2 * entries ? bytesOf(data, table) : valuesOf(data, table, 'US');
  if (!segmented || !data.elements[segmented]) return [];
  const hasBytes = data.uint16(descriptor, 2) === 8;
  return expandSegments(hasBytes ? bytesOf(data, segmented) : valuesOf(data, segmented, 'US'), entries);
}

export function lookUp(values: Float32Array, data: DataSet, tags: TableTags, isSigned: boolean): Float32Array {
  const entries = data.uint16(tags.descriptor, 0) || 65_536;
  const first = (isSigned ? data.int16(tags.descriptor, 1) : data.uint16(tags.descriptor, 1)) ?? 0;
  const table = tableOf(data, tags, entries);
  if (table.length < entries) throw new Unreadable('is corrupt: its look-up table is shorter than it says.');
  return values.map((value) => table[Math.min(entries - 1, Math.max(0, value - first))]);
}
