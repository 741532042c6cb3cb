import { execFileSync } from 'node:child_process';
import { rm } from 'node:fs/promises';

/** The declarations of the library. */
export async function buildTypes(): Promise<void> {
  await rm('dist/types', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.library.json'], {
    stdio: 'inherit',
  });
}
