import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { lazy } from '../src-solver/support/lazy.js';

const packageRoot = lazy(() => {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
});

/** A file that ships with the package, whether this code runs from source, from dist/ or from Electron's archive. */
export function packageFile(...parts: string[]): string {
  return join(packageRoot(), ...parts);
}

/** The same, for a file that must lie outside the archive, such as a worker's script. */
export function unpackedFile(...parts: string[]): string {
  return packageFile(...parts).replace(/\bapp\.asar(?=[\\/])/, 'app.asar.unpacked');
}
