// Drives the app for the benchmark, and prints its figures as JSON.
// tsx test/desktop/measure-app.ts TEMPLATE REFERENCE [--save-in FOLDER] [--screenshot FILE] METHOD...
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { presentationOf } from '../../src-solver/methods/catalogue.js';
import { openDesktop } from '../support/electron.js';
import { firstPreview } from './first-preview.js';
import { scrollRate } from './scroll-rate.js';

const options = { 'save-in': { type: 'string' }, screenshot: { type: 'string' } } as const;
const { values, positionals } = parseArgs({ allowPositionals: true, options });
const [template, reference, ...methods] = positionals;

/** The fields of /proc/PID/stat from the third on, or none if the process has ended. */
function statOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ').map(Number);
  } catch {
    return [];
  }
}

const membersOf = (group) => readdirSync('/proc').filter((name) => /^\d+$/.test(name) && statOf(name)[2] === group);

/** Pages that the processes share count for each. */
const residentBytes = (pids) => pids.reduce((sum, pid) => sum + 4096 * (statOf(pid)[21] ?? 0), 0);

const app = await openDesktop({ args: [template, reference], size: [1440, 900] });
const { page } = app;
let peak = 0;
const peaks = {};
let pids = [];
const sampler = setInterval(() => (peak = Math.max(peak, residentBytes(pids))), 50);
const settled = () => page.locator('body:has(.slice):not(:has([aria-busy="true"]))').waitFor();

async function step(name, work) {
  pids = membersOf(app.electron.process().pid);
  await work();
  await settled();
  peaks[name] = Math.max(peak, residentBytes(membersOf(app.electron.process().pid)));
  peak = 0;
}

async function saveAs(command, name) {
  await app.willSave(join(values['save-in'], name));
  await app.menu(command);
  await page.getByText(`Saved ${name}`).waitFor();
}

try {
  page.setDefaultTimeout(30 * 60_000);
  const [frames, previews] = [{}, []];
  await step('open', () => page.locator('button:enabled', { hasText: /^Register/ }).waitFor());
  const isVolume = (await page.locator('.pane-slices input').count()) > 0;
  if (isVolume) frames['before a run'] = await scrollRate(page);
  for (const [index, method] of methods.entries()) {
    await step(`run ${index + 1}`, async () => {
      await page.getByRole('radio', { name: presentationOf(method).question }).check();
      await page.waitForTimeout(1000);
      previews.push(await firstPreview(page));
      await page.getByRole('list', { name: 'Runs' }).getByRole('listitem').nth(index).waitFor();
      await page.locator('.verdict[aria-busy="false"]').waitFor();
    });
  }
  if (values['save-in']) {
    await step('export', () => saveAs('export-result', 'result'));
    await step('project', () => saveAs('save-project-as', 'study.mongereg'));
  }
  if (values.screenshot) await page.screenshot({ path: values.screenshot });
  await step('scroll', async () => {
    if (isVolume) frames['after a run'] = await scrollRate(page);
  });
  console.log(JSON.stringify({ peaks, frames, previews }));
} finally {
  clearInterval(sampler);
  await app.stop();
}
