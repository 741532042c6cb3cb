import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { expect, onTestFinished } from 'vitest';
import { FileStore } from '../../../../src-main/batch/file-store.js';

export function emptyStore(length) {
  const store = new FileStore(tmpdir(), length);
  onTestFinished(() => store.close());
  return store;
}

export function storeOf(rows) {
  const store = emptyStore(rows[0].length);
  for (const row of rows) store.append(Float32Array.from(row));
  return store;
}

/** Runs a script that sees `given` and leaves its answer in `result`. */
export function python(script, given) {
  const program = `import json, sys, numpy as np\ngiven = json.load(sys.stdin)\n${script}\nprint(json.dumps(result))`;
  const input = JSON.stringify(given);
  const run = spawnSync('/usr/bin/python3', ['-c', program], { input, encoding: 'utf8', maxBuffer: 1e8 });
  expect(run.status, run.stderr).toBe(0);
  return JSON.parse(run.stdout);
}

export function largestGap(a, b) {
  expect(a.length).toBe(b.length);
  return a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);
}
