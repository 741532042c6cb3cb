import { rm } from 'node:fs/promises';
import { type BuildOptions, build } from 'esbuild';

const OUTPUT = 'dist/desktop';

const common: BuildOptions = { bundle: true, target: 'node22', external: ['electron'], logLevel: 'warning' };

/** Apart from dist/node, so that nothing the command line or the engine loads can import Electron. */
export async function buildDesktop(): Promise<void> {
  await rm(OUTPUT, { recursive: true, force: true });
  await Promise.all([
    build({
      ...common,
      entryPoints: ['src-main/desktop/main.ts'],
      outfile: `${OUTPUT}/main.js`,
      format: 'esm',
      platform: 'node',
    }),
    // Built for a browser, so that importing a Node module fails here and not in the sandbox.
    build({
      ...common,
      entryPoints: ['src-main/desktop/preload.ts'],
      outfile: `${OUTPUT}/preload.cjs`,
      format: 'cjs',
      platform: 'browser',
    }),
  ]);
}
