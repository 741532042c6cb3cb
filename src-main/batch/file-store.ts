import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SubjectStore } from '../../src-solver/workflows/statistics/subject-store.js';

/** Keeps the subjects in a file without a name, so that even a kill leaves nothing behind. */
export class FileStore implements SubjectStore {
  subjects = 0;
  private readonly file: number;

  constructor(
    folder: string,
    readonly length: number,
  ) {
    const path = join(folder, `${randomUUID()}.scratch`);
    this.file = openSync(path, 'wx+');
    unlinkSync(path);
  }

  append(values: Float32Array): void {
    writeFileSync(this.file, values);
    this.subjects++;
  }

  read(subject: number, from: number, into: Float32Array): void {
    const position = (subject * this.length + from) * Float32Array.BYTES_PER_ELEMENT;
    if (readSync(this.file, into, 0, into.byteLength, position) < into.byteLength) {
      throw new Error('The scratch file of the group results was cut short.');
    }
  }

  close(): void {
    closeSync(this.file);
  }
}
