import axe from 'axe-core';
import { expect, test } from 'vitest';
import { dilationPair } from '../../src-shared/samples/thesis.js';
import { createGrid } from '../../src-solver/image/grid.js';
import { imageFromFunction } from '../../src-solver/image/image.js';
import { scratchFolder } from '../support/data.js';
import {
  button,
  chooseFromMenu,
  chooseTool,
  eventually,
  figures,
  openFiles,
  pane,
  register,
  runEnded,
  servedApp,
  settled,
  showView,
  writePair,
} from './workspace.js';

const app = servedApp();
const folder = scratchFolder();
const SMALLEST_WINDOW = { viewport: { width: 1024, height: 700 } };

async function seriousViolations(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  return serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

/** The controls that Tab never reaches. Arrow keys reach the rest of a radio group or a tab list. */
async function missedByTab(page) {
  const count = await page.evaluate(() => {
    const all = [...document.querySelectorAll('button, input, select, summary, [role="application"]')];
    const byArrows = (control) => control.matches('[type="radio"]:not(:checked), [role="tab"][aria-selected="false"]');
    window.missed = new Set(
      all.filter((control) => control.checkVisibility() && !control.disabled && !byArrows(control)),
    );
    document.addEventListener('focusin', ({ target }) => window.missed.delete(target));
    return window.missed.size;
  });
  expect(count).toBeGreaterThan(5);
  for (let press = 0; press < count + 8; press++) await page.keyboard.press('Tab');
  return page.evaluate(() => [...window.missed].map((control) => control.outerHTML));
}

function sidewaysOverflow(page) {
  return page.evaluate(() =>
    [...document.querySelectorAll('html, header, footer, .panel, .tab-panel, .stage-bar, .pane-head, .pane-legend')]
      .filter((element) => element.scrollWidth > element.clientWidth + 1)
      .map((element) => element.className),
  );
}

test('no screen has a serious axe violation, a control out of the keyboard’s reach or an overflow', async () => {
  const page = await app.open(SMALLEST_WINDOW);
  expect(await seriousViolations(page)).toEqual([]);
  expect(await missedByTab(page)).toEqual([]);

  await openFiles(page, await writePair(folder, 'disc', dilationPair(48)));
  await register(page);
  await showView(pane(page, 1), 'Morph');
  for (const fold of await page.locator('summary').all()) await fold.click();
  expect(await seriousViolations(page)).toEqual([]);
  expect(await missedByTab(page)).toEqual([]);
  expect(await sidewaysOverflow(page)).toEqual([]);

  await button(page, 'Use the light theme').click();
  await page.getByRole('tab', { name: 'Measure' }).click();
  await settled(page);
  await button(pane(page, 4), 'Display options').click();
  expect(await seriousViolations(page)).toEqual([]);
  await page.keyboard.press('Escape');
  await page.keyboard.press('F1');
  await page.getByRole('dialog', { name: 'Guide and shortcuts' }).waitFor();
  expect(await seriousViolations(page)).toEqual([]);
});

test('nor has the screen of a CT volume while its mask is made', async () => {
  const page = await app.open(SMALLEST_WINDOW);
  const body = ([x, y]) => (Math.hypot(x - 8, y - 8) < 5 ? 40 : -1000);
  const scan = imageFromFunction(createGrid([16, 16, 8]), body);
  await openFiles(page, await writePair(folder, 'ct', { template: scan, reference: scan }));
  await chooseTool(page, 'Paint a mask');
  await pane(page, 1).getByRole('application').press('Enter');
  await button(page, 'Pick by value…').click();
  await pane(page, 1).locator('path[data-role="reference-mask"]').waitFor();
  await settled(page);
  expect(await seriousViolations(page)).toEqual([]);
  expect(await sidewaysOverflow(page)).toEqual([]);
});

test('nor has the screen of an aligned series', async () => {
  const page = await app.open(SMALLEST_WINDOW);
  await chooseFromMenu(page, 'Samples', 'Moving head');
  await page.getByLabel('Leave out').check();
  await button(page, 'Align').click();
  await button(page, 'Frame 0: Left out').waitFor();
  expect(await seriousViolations(page)).toEqual([]);
  expect(await missedByTab(page)).toEqual([]);
  expect(await sidewaysOverflow(page)).toEqual([]);
});

test('the keyboard alone registers, probes and draws', async () => {
  const page = await app.open(SMALLEST_WINDOW);
  await openFiles(page, await writePair(folder, 'keys', dilationPair(64)));
  await page.keyboard.press('Control+Enter');
  await runEnded(page);
  await chooseTool(page, 'Rectangle');
  await pane(page, 2).getByRole('application').focus();
  for (const key of ['Shift+ArrowLeft', 'Enter', 'Shift+ArrowRight', 'Shift+ArrowRight', 'Shift+ArrowDown', 'Enter'])
    await page.keyboard.press(key);
  await eventually(() => figures(page, 'Area after')).toEqual([200]);
  await page.keyboard.press('Control+1');
  await eventually(() => page.getByRole('application').count()).toBe(1);
});
