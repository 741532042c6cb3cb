import { spawnSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { type BuildOptions, type Plugin, build } from 'esbuild';
import manifest from '../package.json' with { type: 'json' };
import { buildGlyphs } from './build-glyphs.js';

/** Each becomes dist/node/NAME.js. Chunks lie in the same folder, so any of them can name an entry by relative URL. */
const entryPoints = {
  'batch-task': 'src-main/batch/slurm/task.ts',
  'batch-worker': 'src-main/batch/worker.ts',
  'cli-main': 'src-main/cli/main.ts',
  engine: 'src-main/engine/process.ts',
  library: 'src-main/library/index.ts',
  pde: 'src-main/library/pde.ts',
};

/** A thread starts sooner from one file than from several chunks. */
const wholeEntryPoints = { cli: 'src-main/cli/launch.ts', 'kernel-worker': 'src-main/runtime/kernel-worker.ts' };

/** Small packages on the path of `register` that come as many modules, or cannot be required. */
const INLINED = ['nifti-reader-js', 'fflate', 'd3-scale-chromatic'];

/** The single file runs only `register`, which should not pay for reading the other commands. */
const withoutOtherCommands: Plugin = {
  name: 'without-other-commands',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\// }, ({ path, importer, kind }) =>
      kind === 'dynamic-import' && basename(importer) === 'command-list.ts' && path !== './commands/register.js'
        ? { path, external: true }
        : undefined,
    ),
};

const common: BuildOptions = {
  outdir: 'dist/node',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
};

/** See src-main/cli/launch.ts. */
async function buildSingleFile(): Promise<void> {
  await build({
    ...common,
    entryPoints: { 'cli-single': entryPoints['cli-main'] },
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    external: Object.keys(manifest.dependencies).filter((name) => !INLINED.includes(name)),
    plugins: [withoutOtherCommands],
    define: { 'import.meta.url': 'scriptUrl' },
    supported: { 'dynamic-import': false },
    banner: { js: `'use strict';` },
    minifyWhitespace: true,
    minifySyntax: true,
  });
}

/** V8 compiles a function at its first call, so the bytecode is taken after real runs. The second adds to the first's. */
async function keepBytecode(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'mongereg-build-'));
  const roles = ['template', 'reference'];
  const runs = [
    [...roles.map((role) => `assets/sample-${role}.png`), '--out', join(folder, 'first')],
    [...roles.map((role) => join(folder, 'first', `input-${role}.nii.gz`)), '--out', join(folder, 'second')].concat(
      '--method anatomical --save displacement'.split(' '),
    ),
  ];
  try {
    for (const args of runs) {
      const env = { ...process.env, MONGEREG_KEEP_BYTECODE: '1' };
      const { status, stderr } = spawnSync(process.execPath, ['dist/node/cli.js', 'register', ...args], { env });
      if (status !== 0) throw new Error(`The built command could not register the sample pair.\n${stderr}`);
    }
  } finally {
    await rm(folder, { recursive: true });
  }
}

export async function buildNode(): Promise<void> {
  await buildGlyphs();
  await rm('dist/node', { recursive: true, force: true });
  await build({ ...common, entryPoints, splitting: true, packages: 'external' });
  await build({ ...common, entryPoints: wholeEntryPoints });
  await buildSingleFile();
  await keepBytecode();
}
