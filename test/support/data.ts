import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll } from 'vitest';

export const projectRoot = resolve(import.meta.dirname, '../..');

const pairsFolder = process.env.MONGEREG_DATA ?? resolve(projectRoot, '../shared/data');

/** Whether to run a test that reads these files or folders. In CI it always runs, so that it fails without them. */
export function hasInputs({ name, needs }) {
  const absent = needs.filter((path) => !existsSync(path));
  if (process.env.CI || absent.length === 0) return true;
  console.warn(`Skipping ${name}, for want of ${absent.join(' and ')}. See docs/contributing.md.`);
  return false;
}

/** The real pairs are third-party images, so they live outside the repository. */
export function hasRealPairs() {
  return hasInputs({ name: 'the tests on real pairs', needs: [pairsFolder] });
}

/** A file of a real pair by its stem, such as `pairFile('hands', 'template-points')`. */
export function pairFile(pair, stem) {
  const name = readdirSync(join(pairsFolder, pair)).find((file) => file.startsWith(`${stem}.`));
  if (!name) throw new Error(`The pair ${pair} has no ${stem}.`);
  return join(pairsFolder, pair, name);
}

/** A folder that is removed after the suite. Call it while tests are collected, not inside one. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'mongereg-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
