// Finds the files of a manifest that may have been written on another system.
import { existsSync } from 'node:fs';
import { join, resolve, win32 } from 'node:path';

const WINDOWS_ABSOLUTE = /^([a-z]:[\\/]|\\\\)/i;

function partsOf(path: string): string[] {
  return win32.normalize(path).split(/[\\/]+/);
}

/** How many leading folders of the paths stand for `folder`. It is the same for all, so no two files become one. */
function findRoot(paths: readonly string[][], folder: string): number | undefined {
  const isShared = (depth: number): boolean =>
    paths.every(
      (parts) => depth < parts.length && parts[depth - 1].toLowerCase() === paths[0][depth - 1].toLowerCase(),
    );
  let [best, most]: [number | undefined, number] = [undefined, 0];
  for (let depth = 1; paths.length > 0 && isShared(depth); depth++) {
    const found = paths.filter((parts) => existsSync(join(folder, ...parts.slice(depth)))).length;
    if (found > most) [best, most] = [depth, found];
  }
  return best;
}

/** @param written Every path in the manifest, which lies in `folder`. */
export function pathResolver(written: readonly string[], folder: string, warnings: string[]): (path: string) => string {
  if (process.platform === 'win32') return (path) => resolve(folder, path);
  const foreign = written.filter((path) => WINDOWS_ABSOLUTE.test(path)).map(partsOf);
  const root = findRoot(foreign, folder);
  if (root)
    warnings.push(`The manifest's Windows folder ${foreign[0].slice(0, root).join('\\')} is taken to be ${folder}.`);
  return (path) => {
    if (WINDOWS_ABSOLUTE.test(path)) return root ? join(folder, ...partsOf(path).slice(root)) : resolve(folder, path);
    return resolve(folder, existsSync(resolve(folder, path)) ? path : path.replaceAll('\\', '/'));
  };
}
