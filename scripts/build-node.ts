import { rm } from 'node:fs/promises';
import { type BuildOptions, type Plugin, build } from 'esbuild';
import { buildGlyphs } from './build-glyphs.js';

/** Each becomes dist/node/NAME.js. Chunks lie in the same folder, so any of them can name an entry by relative URL. */
const entryPoints = {
  'batch-task': 'src-main/batch/slurm/task.ts',
  'batch-worker': 'src-main/batch/worker.ts',
  engine: 'src-main/engine/process.ts',
  library: 'src-main/library/index.ts',
};

/** These start afresh for every command, and one file loads several times faster than fifty chunks. */
const singleFiles = { cli: 'src-main/cli/main.ts', 'kernel-worker': 'src-main/engine/kernel-worker.ts' };

/** Small packages on the common path, which come as many modules and cannot be required. */
const INLINED = /^(nifti-reader-js|fflate|d3-[a-z-]+)$/;

/** In one file every `import` would run at the start. A `require` waits until the module that needs it is used. */
const lazyPackages: Plugin = {
  name: 'lazy-packages',
  setup(plugins) {
    plugins.onResolve({ filter: /^[^.]/ }, ({ path, kind }) => {
      if (kind === 'entry-point' || INLINED.test(path)) return undefined;
      return kind === 'import-statement' ? { path, namespace: 'lazy' } : { path, external: true };
    });
    plugins.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)});`,
    }));
  },
};

const common: BuildOptions = {
  outdir: 'dist/node',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
};

export async function buildNode(): Promise<void> {
  await buildGlyphs();
  await rm('dist/node', { recursive: true, force: true });
  await build({ ...common, entryPoints, splitting: true, packages: 'external' });
  await build({
    ...common,
    entryPoints: singleFiles,
    plugins: [lazyPackages],
    minifyWhitespace: true,
    minifySyntax: true,
    banner: {
      js: `import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);`,
    },
  });
}
