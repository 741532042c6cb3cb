import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it, vi } from 'vitest';
import { Arguments } from '../../../src-main/cli/arguments.js';
import { command } from '../../../src-main/cli/commands/verify.js';
import { EFFORT, PROBLEMS, SCHEMES, curveOf } from '../../../src-main/verify/schemes/comparison.js';
import { InputError } from '../../../src-solver/support/errors.js';

const folder = mkdtempSync(join(tmpdir(), 'mongereg-verify-'));
afterAll(() => rmSync(folder, { recursive: true }));

it('writes a page and its figures for every scheme, and does not replace them unasked', async () => {
  vi.spyOn(EFFORT, 'quick', 'get').mockReturnValue({ cells: [4, 8], seconds: Infinity });
  const out = join(folder, 'new');
  const run = () =>
    command.run(
      new Arguments([], new Map(Object.entries({ out: [out], paper: ['narrow-stencil'], threads: ['1'] }))),
      undefined!,
    );
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  expect(await run().finally(() => write.mockRestore())).toBe(0);

  const { comparisons, tables } = JSON.parse(readFileSync(join(out, 'verification.json'), 'utf8'));
  expect(comparisons.map(({ problem }) => problem)).toEqual(['Smooth', 'C¹', 'Singular']);
  const page = readFileSync(join(out, 'verification.html'), 'utf8');
  expect(comparisons[0].curves).toHaveLength(SCHEMES.length);
  for (const { scheme, measurements } of comparisons[0].curves) {
    expect(measurements[1].error, scheme).toBeLessThan(measurements[0].error);
    expect(page).toContain(`<td>${measurements[1].error.toExponential(1)}</td>`);
  }
  const charts = [...page.matchAll(/base64,([^"]+)/g)].map(([, data]) => Buffer.from(data, 'base64').toString());
  expect(charts).toHaveLength(9);
  for (const chart of charts) expect(chart.match(/<polyline points="[^"N]*"/g)).toHaveLength(SCHEMES.length);
  expect(page).toContain(tables[0].source);
  await expect(run()).rejects.toThrow('already exists');
});

it('gives no error for a solve that stopped short or was refused, and says so', () => {
  const solve = ({ cells }) => {
    if (cells === 16) throw new InputError('Too fine.');
    return { points: new Float64Array(2), u: new Float64Array(1), converged: false, residual: 1, iterations: 1 };
  };
  expect(curveOf({ name: 'a', solve }, PROBLEMS[0].example, { cells: [8, 16, 32], seconds: 1 })).toEqual({
    scheme: 'a',
    measurements: [],
    failures: ['8 cells: it did not converge.', '16 cells: Too fine.'],
  });
});
