// The folder beside this file holds what release 7a12971 made: a result of each method, a project with reviewed changes,
// and the answers that its program printed. None of it is ever made again.
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { button, eventually, figures, servedApp, settled, statusOf } from '../app/workspace.js';
import { dropFiles } from '../support/browser.js';
import { scratchFolder } from '../support/data.js';
import { packageUser } from '../support/package-user.js';

const app = servedApp();
const scratch = scratchFolder();
const stored = (name) => join(import.meta.dirname, '7a12971', name);

/** Numbers may differ by rounding: one part in 100,000, or 0.0005 for small ones. */
const toRounding = (_key, value) =>
  typeof value === 'number' ? expect.closeTo(value, -Math.log10(2 * Math.max(5e-4, 1e-5 * Math.abs(value)))) : value;

test('a program that uses every export reads each result as it did', () => {
  const user = packageUser(scratch);
  symlinkSync(stored('.'), join(user.folder, 'stored'), 'junction');
  const { printed } = user.compileAndRun('program.mts', readFileSync(stored('program.mts'), 'utf8'));
  expect(JSON.parse(printed)).toEqual(JSON.parse(readFileSync(stored('answers.json'), 'utf8'), toRounding));
});

test('the project opens with its four runs, its decisions and its region', async () => {
  const page = await app.open();
  await dropFiles(page.getByRole('main'), stored('visits.mongereg'));
  await settled(page);
  expect(await statusOf(page)).toBe('Converged');
  expect(await button(page, /^Remove run/).count()).toBe(4);
  for (const decision of ['Keep change 1', 'Dismiss change 2'])
    expect(await button(page, decision).getAttribute('aria-pressed')).toBe('true');
  await page.getByRole('tab', { name: 'Measure' }).click();
  await eventually(() => figures(page, 'Area before')).toEqual([5411]);
});
