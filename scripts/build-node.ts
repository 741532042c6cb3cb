import { rm } from 'node:fs/promises';
import { build } from 'esbuild';
import { buildGlyphs } from './build-glyphs.js';

/** Each becomes dist/node/NAME.js. Chunks lie in the same folder, so any of them can name an entry by relative URL. */
const entryPoints = {
  'batch-task': 'src-main/batch/slurm/task.ts',
  'batch-worker': 'src-main/batch/worker.ts',
  cli: 'src-main/cli/main.ts',
  engine: 'src-main/engine/process.ts',
  library: 'src-main/library/index.ts',
  'kernel-worker': 'src-main/engine/kernel-worker.ts',
};

export async function buildNode(): Promise<void> {
  await buildGlyphs();
  await rm('dist/node', { recursive: true, force: true });
  await build({
    entryPoints,
    outdir: 'dist/node',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    logLevel: 'warning',
  });
}
