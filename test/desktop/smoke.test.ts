import { join } from 'node:path';
import { _electron } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { electronBinary } from '../../scripts/electron-binary.js';
import { hasDisplay } from '../../src-main/browser/open-browser.js';
import { projectRoot, scratchFolder } from '../support/data.js';

const executablePath = electronBinary();
const obstacle = !executablePath
  ? 'its binary is absent (npx install-electron)'
  : !hasDisplay() && 'there is no display';
const isSkipped = obstacle && !process.env.MONGEREG_REQUIRE_ELECTRON;
if (isSkipped) console.warn(`Skipping the smoke test in real Electron: ${obstacle}.`);

const userData = scratchFolder();

test.skipIf(isSkipped)('real Electron opens the app and registers two files', async () => {
  expect(obstacle).toBeFalsy();
  const app = await _electron.launch({ executablePath, args: [projectRoot, `--user-data-dir=${userData}`] });
  // Closing politely would ask about the unsaved result.
  onTestFinished(() => app.evaluate(({ app: running }) => running.exit()).catch(() => undefined));
  const page = await app.firstWindow();
  await page
    .getByLabel('Template image', { exact: true })
    .setInputFiles(join(projectRoot, 'assets/sample-template.png'));
  await page
    .getByLabel('Reference image', { exact: true })
    .setInputFiles(join(projectRoot, 'assets/sample-reference.png'));
  await page.getByRole('button', { name: 'Register', exact: true }).click();
  await page.getByRole('status').filter({ hasText: 'Converged' }).waitFor({ timeout: 120_000 });
  expect(page.url()).toBe('mongereg://app/index.html');
  expect(await page.evaluate(() => [typeof require, typeof process])).toEqual(['undefined', 'undefined']);
});
