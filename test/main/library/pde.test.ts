import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { expect, it } from 'vitest';

/** The folders of src-solver/pde that a source file imports, however indirectly or lazily. */
async function pdeFolders(entry) {
  const { metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    external: ['*.css', '*.svg', '*.png'],
    logLevel: 'silent',
  });
  return [
    ...new Set(Object.keys(metafile.inputs).flatMap((path) => /^src-solver\/pde\/([^/]+)/.exec(path)?.[1] ?? [])),
  ].sort();
}

it.each([
  'src-main/cli/commands/register.ts',
  'src-main/engine/process.ts',
  'src-main/desktop/main.ts',
  'src-renderer/main.tsx',
])('%s loads none of the PDE solvers', async (entry) => expect(await pdeFolders(entry)).toEqual([]));

it('keeps only the Dirichlet solver in the main entry point', async () => {
  expect(await pdeFolders('src-main/library/index.ts')).toEqual(['checks.ts', 'dirichlet']);
});

it('leaves the PDE solvers out of the single file that `register` starts from', () => {
  const folders = new Set(readFileSync('dist/node/cli-single.cjs', 'utf8').match(/src-solver\/\w+/g));
  expect(folders).toContain('src-solver/numerics');
  expect(folders).not.toContain('src-solver/pde');
});

it('is imported as mongereg/pde, and shares its error class with the main entry point', () => {
  const program = `
    import { InputError, solveDirichlet } from 'mongereg/pde';
    import * as main from 'mongereg';
    const { u } = solveDirichlet({ domain: { x: [-1, 1], y: [-1, 1] }, cells: 4, f: () => 4, g: (x, y) => x * x + y * y + 3 });
    console.log(u[12].toFixed(6), InputError === main.InputError);`;
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' })).toBe(
    '3.000000 true\n',
  );
});
