// What MetaImage and NRRD share: a header of lines, followed by the data or naming the file that has it.
import { type DataBlock, type ImageFile, readBlock, readRange, readWhole } from '../files/byte-source.js';
import { Unreadable } from '../files/file-errors.js';
import type { LargeIds } from '../stored/large-ids.js';
import { type SampleType, bytesPerSample, decodeSamples } from '../stored/samples.js';

const LONGEST_HEADER = 1 << 22;

/** The lines up to the one that `isLast` accepts or the end of the file, and where the next byte is. */
export async function readHeaderLines(
  file: ImageFile,
  isLast: (line: string) => boolean,
): Promise<{ lines: string[]; end: number }> {
  const bytes = await readRange(file.path, 0, Math.min(file.length, LONGEST_HEADER));
  const lines: string[] = [];
  let end = 0;
  while (end < bytes.length) {
    const found = bytes.indexOf('\n', end);
    const next = found < 0 ? bytes.length : found + 1;
    const line = bytes.toString('utf8', end, next).trim();
    lines.push(line);
    end = next;
    if (isLast(line)) break;
  }
  return { lines, end };
}

/** The fields of a header, by names in any letter case. */
export class HeaderFields {
  private readonly values = new Map<string, string>();

  constructor(lines: readonly string[], separator: string) {
    for (const line of lines) {
      const at = line.indexOf(separator);
      if (at > 0) this.values.set(this.key(line.slice(0, at)), line.slice(at + separator.length).trim());
    }
  }

  /** The first of several names for one field that is present. */
  text(...names: string[]): string | undefined {
    return names.map((name) => this.values.get(this.key(name))).find((value) => value !== undefined);
  }

  required(name: string): string {
    const value = this.text(name);
    if (!value) throw new Unreadable(`is truncated or corrupt: its header has no "${name}".`);
    return value;
  }

  numbers(count: number, ...names: string[]): number[] | undefined {
    const values = this.text(...names)?.split(/\s+/);
    if (values && values.length < count) {
      throw new Unreadable(`is corrupt: "${names[0]}" in its header should have ${count} numbers.`);
    }
    return values?.slice(0, count).map(Number);
  }

  private key(name: string): string {
    return name.toLowerCase().replaceAll(/\s/g, '');
  }
}

export interface SampleBlock extends DataBlock {
  type: SampleType;
  encoding: 'little-endian' | 'big-endian' | 'text';
}

/** `count` samples from the one numbered `first`. */
export async function readSamples(
  block: SampleBlock,
  first: number,
  count: number,
  largeIds?: LargeIds,
): Promise<Float32Array> {
  const width = bytesPerSample(block.type);
  if (!Number.isInteger(block.start + block.skip) || block.start < 0 || block.skip < 0) {
    throw new Unreadable('is truncated or corrupt: its data is not where its header says.');
  }
  if (block.encoding !== 'text') {
    return decodeSamples(
      await readBlock(block, first * width, count * width),
      block.type,
      block.encoding === 'big-endian',
      largeIds,
    );
  }
  const words = (await readWhole(block.file)).toString('latin1', block.start + block.skip).match(/[^\s,]+/g) ?? [];
  if (words.length < block.length / width) {
    throw new Unreadable(`is truncated: it holds ${words.length} of its ${block.length / width} values.`);
  }
  return Float32Array.from(words.slice(first, first + count), (word) => {
    if (Number.isNaN(Number(word)) && !/^[+-]?(nan|inf)/i.test(word))
      throw new Unreadable('is corrupt: its data is not all numbers.');
    return largeIds?.hold(Number(word)) ?? Number(word);
  });
}
