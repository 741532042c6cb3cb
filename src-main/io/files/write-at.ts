import type { FileHandle } from 'node:fs/promises';

/** Bytes in one write. Node refuses 2 GiB, and each write waits for a turn of the event loop, so they are large. */
const LARGEST_WRITE = 1 << 30;

/** As much as one write takes, from a position in the joined parts. */
function bytesFrom(parts: Uint8Array[], position: number): Uint8Array[] {
  let start = -position;
  return parts.flatMap((part) => {
    const piece = part.subarray(Math.max(0, -start), Math.max(0, LARGEST_WRITE - start));
    start += part.length;
    return piece.length > 0 ? [piece] : [];
  });
}

/** Without a position, the parts follow what was last written. */
export async function writeAt(handle: FileHandle, parts: Uint8Array[], position?: number): Promise<void> {
  // A short write carries no error. Writing the rest brings it out.
  for (let done = 0, next = bytesFrom(parts, 0); next.length > 0; next = bytesFrom(parts, done))
    done += (await handle.writev(next, position === undefined ? undefined : position + done)).bytesWritten;
}
