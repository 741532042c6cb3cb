import { InputError } from '../../../src-solver/support/errors.js';

/** Thrown by a reader, which need not know what the file is called. The message continues "NAME …". */
export class Unreadable extends Error {}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is a file, not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links go round in a circle',
  EEXIST: 'something else has that name',
  ENOTEMPTY: 'something else has that name',
};

const DISK_CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the disk allows',
  EIO: 'the disk reports an error',
};

export function errorCode(error: unknown): string {
  return String((error as NodeJS.ErrnoException | undefined)?.code ?? '');
}

/** A failure of the file system as a plain sentence. Any other error is returned as it is. */
export function fileError(action: 'read' | 'write', name: string, error: unknown): unknown {
  const code = errorCode(error);
  if (code in CAUSES) return new InputError(`Cannot ${action} ${name}: ${CAUSES[code]}.`);
  if (code in DISK_CAUSES) return new Error(`Cannot ${action} ${name}: ${DISK_CAUSES[code]}.`);
  return error;
}

/** Runs a reader, and puts the file's name to whatever goes wrong in it. */
export async function reading<Value>(name: string, read: () => Promise<Value>): Promise<Value> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof Unreadable
      ? new InputError(`${name} ${error.message}`, { cause: error })
      : fileError('read', name, error);
  }
}

/** Runs another's decoder, for which any failure means a damaged file. */
export async function decoding<Value>(what: string, decode: () => Value | Promise<Value>): Promise<Value> {
  try {
    return await decode();
  } catch (error) {
    if (error instanceof Unreadable || (error as NodeJS.ErrnoException | undefined)?.syscall) throw error;
    throw new Unreadable(`is truncated or corrupt: its ${what} cannot be decoded.`, { cause: error });
  }
}
