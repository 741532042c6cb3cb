import { createReadStream } from 'node:fs';
import { createUnzip } from 'node:zlib';
import { Unreadable, errorCode } from './file-errors.js';

const READ_BYTES = 1 << 22;

export function damagedStream(): Unreadable {
  return new Unreadable('is truncated or corrupt: its compressed data ends early or fails its checksum.');
}

/** Without a copy, where the parts follow each other in one buffer. */
function joined(parts: Buffer[]): Buffer {
  const follows = (part: Buffer, before: Buffer): boolean =>
    part.buffer === before.buffer && part.byteOffset === before.byteOffset + before.length;
  const isOnePiece = parts.length > 0 && parts.slice(1).every((part, index) => follows(part, parts[index]));
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return isOnePiece ? Buffer.from(parts[0].buffer, parts[0].byteOffset, length) : Buffer.concat(parts);
}

/** One pass over gzip or zlib data in a file. It holds only the bytes that are asked for. */
export class Inflater {
  /** How many inflated bytes have gone by. */
  position = 0;
  readonly close: () => void;
  private readonly chunks: AsyncIterator<Buffer>;
  private rest: Buffer = Buffer.alloc(0);

  /** @param chunkSize zlib fills one buffer of this size before it takes the next. */
  constructor(path: string, start: number, chunkSize: number) {
    const source = createReadStream(path, { start, highWaterMark: READ_BYTES });
    const inflated = source.pipe(createUnzip({ chunkSize }));
    source.on('error', (error) => inflated.destroy(error));
    // An error is thrown by the next read, if there is one.
    inflated.on('error', () => {});
    this.chunks = inflated[Symbol.asyncIterator]();
    this.close = () => [source, inflated].forEach((stream) => stream.destroy());
  }

  /** The bytes from `from`, which has not yet gone by, to `to` or the end of the data. */
  async read(from: number, to: number): Promise<Buffer> {
    const kept: Buffer[] = [];
    while (this.position < to && (this.rest.length > 0 || (await this.refill()))) {
      const passed = this.rest.subarray(0, to - this.position);
      if (this.position + passed.length > from) kept.push(passed.subarray(Math.max(0, from - this.position)));
      this.position += passed.length;
      this.rest = this.rest.subarray(passed.length);
    }
    return joined(kept);
  }

  private async refill(): Promise<boolean> {
    const { done, value } = await this.chunks.next().catch((error: unknown) => {
      throw errorCode(error).startsWith('Z_') ? damagedStream() : error;
    });
    if (!done) this.rest = value;
    return !done;
  }
}
