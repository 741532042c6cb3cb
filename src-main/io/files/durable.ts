// What a file needs in order to outlast a power cut: its bytes are flushed, then it is renamed, then its folder is flushed.
import { renameSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { errorCode } from './file-errors.js';

/** Some network and FUSE file systems cannot flush, which is no reason to refuse them. */
const CANNOT_FLUSH = ['EINVAL', 'ENOTSUP', 'ENOSYS'];
/** How Windows says that another program, such as a virus scanner or the indexer, has the file open. */
const HELD_OPEN = ['EPERM', 'EACCES', 'EBUSY'];
/** Milliseconds before each further try. They add up to 5 s, since a scanner takes seconds over a large volume. */
const RETRY_WAITS_MS = [10, 20, 40, 80, 150, 300, 600, 800, 1000, 1000, 1000];

async function flush(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags);
  try {
    await handle.sync();
  } catch (error) {
    if (!CANNOT_FLUSH.includes(errorCode(error))) throw error;
  } finally {
    await handle.close();
  }
}

/** Windows flushes only a file that is open for writing. */
export function flushFile(path: string): Promise<void> {
  return flush(path, process.platform === 'win32' ? 'r+' : 'r');
}

/** Makes the names in a folder last. Windows cannot do it, nor can anyone in a folder that they may not list. */
export function flushFolder(path: string): Promise<void> {
  return flush(path, 'r').catch(() => undefined);
}

/** Synchronous, so that no signal's handler runs between the renames of one result. */
export function renameWithRetries(from: string, to: string): void {
  for (const wait of process.platform === 'win32' ? RETRY_WAITS_MS : []) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (!HELD_OPEN.includes(errorCode(error))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
  renameSync(from, to);
}
