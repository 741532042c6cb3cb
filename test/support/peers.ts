import { spawnSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';

/** Runs another program that must succeed, and returns what it printed. */
export function runPeer(program: string, ...args: string[]): string {
  const run = spawnSync(program, args, { encoding: 'utf8' });
  expect(run.status, `${run.error ?? ''}${run.stdout}${run.stderr}`).toBe(0);
  return run.stdout;
}

/** Returns the folder that transformix wrote to. */
export function transformix(parameters: string, ...args: string[]): string {
  const out = mkdtempSync(join(dirname(parameters), 'transformix-'));
  runPeer('transformix', '-tp', parameters, '-out', out, '-threads', '1', ...args);
  return out;
}
