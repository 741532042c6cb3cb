import { readFileSync, readdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeCohort } from '../../bench/cohort-files.js';
import { readProject } from '../../src-main/project/project-file.js';
import { button, eventually, register, settled, statusOf } from '../app/workspace.js';
import { dropFiles } from '../support/browser.js';
import { hasElectron } from '../support/electron.js';
import { keptWork } from '../support/recovery.js';
import { desktopSuite, inWindow, pagePid, runEntries, samplePair, titleOf } from './support.js';

const doneRows = (page) => page.getByRole('table', { name: 'Subjects' }).getByText('Done');

describe.runIf(hasElectron())('the document, on the desktop', () => {
  const { open, newFolder } = desktopSuite();

  test('is saved in place, and its title follows Undo and Redo', async () => {
    const folder = newFolder();
    const path = join(folder, 'work.mongereg');
    const app = await open({ args: samplePair });
    await settled(app.page);
    await register(app.page);
    await app.willSave(path);
    await app.menu('save-project');
    await eventually(() => titleOf(app)).toBe('work.mongereg – MongeReg');

    await button(app.page, /^Remove run/).click();
    await eventually(() => titleOf(app)).toMatch(/^• work/);
    await app.page.keyboard.press('Control+z');
    await eventually(() => titleOf(app)).toMatch(/^work/);
    expect(await runEntries(app.page)).toHaveLength(1);
    expect((await readProject(path)).runs).toHaveLength(1);

    // No answer waits for a second dialog, which would be cancelled.
    await app.menu('redo');
    await eventually(() => titleOf(app)).toMatch(/^• work/);
    await app.menu('save-project');
    await eventually(() => titleOf(app)).toMatch(/^work/);
    expect((await readProject(path)).runs).toHaveLength(0);
    expect([readdirSync(folder), app.page.errors]).toEqual([['work.mongereg'], []]);
  });

  test('resumes a cohort in its folder after a kill, and keeps it through a crash of the page and a move', async () => {
    const [home, userData] = [newFolder(), newFolder()];
    const [study, results] = [join(home, 'study'), join(home, 'study', 'results')];
    const { templates, reference } = await writeCohort(study, { subjects: 6, size: 48 });
    const first = await open();
    await dropFiles(first.page.getByRole('main'), ...templates, reference);
    await first.page.getByLabel('Group of subject-002').fill('old');
    await first.willSave(results);
    await button(first.page, 'Register all').click();
    await doneRows(first.page).first().waitFor();
    const journal = () => JSON.parse(readFileSync(join(results, '.batch', 'app.json'), 'utf8'));
    await eventually(() => journal().ended.length).toBeGreaterThan(0);
    await first.kill();
    const writtenAt = () => statSync(join(results, finished, 'result.json')).mtimeMs;
    const [[finished]] = journal().ended;
    const before = writtenAt();

    const app = await open({ userData });
    await dropFiles(app.page.getByRole('main'), results);
    await eventually(() => statusOf(app.page)).toMatch(/^Stopped after [1-5] of 6 pairs/);
    expect(await app.page.getByLabel('Group of subject-002').inputValue()).toBe('old');
    await button(app.page, 'Register all').click();
    await eventually(() => statusOf(app.page)).toMatch(/^6 of 6 pairs done/);
    expect(writtenAt()).toBe(before);

    await app.page.getByLabel('Group of subject-003').fill('young');
    await eventually(() => keptWork(userData)[0]?.workspace.cohort.subjects[2].group).toBe('young');
    await app.willAnswer('Reload');
    process.kill(await pagePid(app), 'SIGKILL');
    await eventually(app.asked).toHaveLength(1);
    // Playwright gives up on a page that has crashed, so this one is driven from the main process.
    const inPage = (script) => inWindow(app, (window, code) => window.webContents.executeJavaScript(code), script);
    const restoreButton = `[...document.querySelectorAll('button')].find((each) => each.innerText === 'Restore')`;
    await eventually(() => inPage(`Boolean(${restoreButton})`)).toBe(true);
    await inPage(`${restoreButton}.click()`);
    await eventually(() => inPage(`document.querySelectorAll('[data-status=done]').length`)).toBe(6);
    await app.willSave(join(study, 'cohort.mongereg'));
    await app.menu('save-project');
    await eventually(() => titleOf(app)).toBe('cohort.mongereg – MongeReg');
    await app.kill();

    renameSync(study, join(home, 'moved'));
    const later = await open({ args: [join(home, 'moved', 'cohort.mongereg')] });
    await eventually(() => doneRows(later.page).count()).toBe(6);
    expect(await later.page.getByLabel('Group of subject-003').inputValue()).toBe('young');
    await button(later.page, 'Open subject-001').click();
    await eventually(() => statusOf(later.page)).toBe('Converged');
    expect(later.page.errors).toEqual([]);
  });
});
