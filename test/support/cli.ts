import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { projectRoot } from './data.js';

export const cliScript = join(projectRoot, 'dist/node/cli.js');

/** Runs the built command line to its end, and returns `status`, `stdout` and `stderr`. */
export function mongereg(...args) {
  return spawnSync(process.execPath, [cliScript, ...args.map(String)], { encoding: 'utf8' });
}

/** The same, for a command that must succeed. */
export function mongeregOk(...args) {
  const run = mongereg(...args);
  expect(run.status, run.stderr).toBe(0);
  return run;
}

/** Status 2, and a message without a stack trace that matches every one of `mentions`. */
export function expectRefusal(run, ...mentions) {
  expect(run.status, run.stderr).toBe(2);
  expect(run.stderr).not.toMatch(/^\s+at /m);
  for (const mention of mentions) expect(run.stderr).toMatch(mention);
}
