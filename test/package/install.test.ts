// Installs the package outside the checkout. It builds everything twice and needs the npm registry, so it is run by
// `npm run test:install` and not by `npm test`. The git URL gives what is committed.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { projectRoot, scratchFolder } from '../support/data.js';

const scratch = scratchFolder();

function run(cwd: string, program: string, ...args: string[]): string {
  return execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
}

function tarball(): string {
  const destination = mkdtempSync(join(scratch, 'pack-'));
  run(projectRoot, 'npm', 'pack', '--pack-destination', destination);
  return join(destination, readdirSync(destination)[0]);
}

async function expectServes(command: string, cwd: string): Promise<void> {
  const server = spawn(command, ['serve', '--port', '0'], { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const [address] = await once(createInterface(server.stdout), 'line');
    const page = await fetch(address);
    expect(await page.text()).toMatch(/<title>MongeReg/);
  } finally {
    server.kill();
  }
}

test.each([
  ['npm pack', tarball],
  ['a git URL', () => `git+${pathToFileURL(projectRoot)}#${run(projectRoot, 'git', 'rev-parse', 'HEAD').trim()}`],
])('installed from %s, it registers, serves and imports', { timeout: 1_200_000 }, async (_, source) => {
  const folder = mkdtempSync(join(scratch, 'user-'));
  writeFileSync(join(folder, 'package.json'), '{"private": true}');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source());
  const command = join(folder, 'node_modules/.bin/mongereg');
  const samples = ['template', 'reference'].map((role) => join(projectRoot, `assets/sample-${role}.png`));

  run(folder, command, 'register', ...samples, '--out', 'result');
  expect(JSON.parse(readFileSync(join(folder, 'result/result.json'), 'utf8')).converged).toBe(true);
  run(folder, command, 'export', 'result', '--format', 'h5', '--out', 'warp.h5');
  const script = `import { readResult } from 'mongereg'; console.log((await readResult('result')).report.method);`;
  expect(run(folder, process.execPath, '--input-type=module', '-e', script)).toBe('transport\n');
  await expectServes(command, folder);
});
