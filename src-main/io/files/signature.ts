// The mark that tells our files from other people's, where nothing else does.
import { open } from 'node:fs/promises';

/** It stands in the header of the compressed files, figures and matrices that we write. */
export const SIGNATURE = 'Written by MongeReg';

const HEADER_BYTES = 1024;

export async function isSigned(path: string): Promise<boolean> {
  const handle = await open(path).catch(() => undefined);
  const header = await handle?.read(Buffer.alloc(HEADER_BYTES)).catch(() => undefined);
  await handle?.close();
  return header?.buffer.includes(SIGNATURE) ?? false;
}
