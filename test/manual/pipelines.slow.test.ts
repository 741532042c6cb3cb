// Runs the examples of docs/pipelines.md as they are written.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { cliScript } from '../support/cli.js';
import { projectRoot, scratchFolder } from '../support/data.js';

const cwd = scratchFolder();
const page = readFileSync(join(projectRoot, 'docs/pipelines.md'), 'utf8');
const example = (language) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(page)[1];
const env = { ...process.env, PATH: `${cwd}:${process.env.PATH}` };
const run = (program, ...args) => execFileSync(program, args, { cwd, env, stdio: 'pipe', encoding: 'utf8' });
const resultIn = (folder) => JSON.parse(readFileSync(join(cwd, folder, 'result.json'), 'utf8'));
const copySample = (role, to) => copyFileSync(join(projectRoot, `assets/sample-${role}.png`), join(cwd, to));

beforeAll(() => {
  writeFileSync(join(cwd, 'mongereg'), `#!/bin/sh\nexec node '${cliScript}' "$@"\n`, { mode: 0o755 });
  for (const role of ['template', 'reference']) copySample(role, `${role}.png`);
});

test('Python reads the result from standard output', () => {
  const printed = run('/usr/bin/python3', '-c', example('python'));
  const { wasserstein, command } = resultIn('result');
  expect(parseFloat(printed)).toBe(wasserstein);
  expect(command.join(' ')).toBe('register template.png reference.png --out result --strict --json');
});

test('Snakemake runs it, and again when an input has changed', () => {
  mkdirSync(join(cwd, 'scans'));
  writeFileSync(join(cwd, 'Snakefile'), example('snakemake'));
  const [moved, still] = ['template', 'reference'].map((role) => {
    copySample(role, 'scans/one.png');
    run('snakemake', '--cores', '1', 'results/one/result.json');
    return resultIn('results/one').largestDisplacement;
  });
  expect([moved > 1, still < 0.01]).toEqual([true, true]);
});
