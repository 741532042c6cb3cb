import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { onTestFinished } from 'vitest';
import { cliScript } from '../../support/cli.js';

/** Starts `mongereg batch`. `ended` gives what `mongereg` of the support folder gives, and the signal. */
export function startBatch(args, env = process.env) {
  const child = spawn(process.execPath, [cliScript, 'batch', ...args.map(String)], { env });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
  onTestFinished(() => void child.kill());
  return { child, output, ended: once(child, 'close').then(([status, signal]) => ({ status, signal, ...output })) };
}

export function readCsv(path) {
  return Papa.parse(readFileSync(path, 'utf8'), { header: true, skipEmptyLines: true }).data;
}

export function summaryIn(out) {
  return readCsv(join(out, 'summary.csv'));
}

export function statusesIn(out) {
  return summaryIn(out).map(({ status }) => status);
}

/** When each result in a batch's folder was written, by id. */
export function resultTimes(out) {
  const ids = existsSync(out) ? readdirSync(out).filter((name) => !name.startsWith('.')) : [];
  const times = ids.map((id) => [
    id,
    existsSync(join(out, id, 'result.json')) && statSync(join(out, id, 'result.json')).mtimeMs,
  ]);
  return Object.fromEntries(times.filter(([, time]) => time));
}

/** The ids whose results `action` writes. */
export function rewrittenBy(out, action) {
  const before = resultTimes(out);
  action();
  return Object.entries(resultTimes(out)).flatMap(([id, time]) => (before[id] === time ? [] : [id]));
}
