import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { writeCohort } from '../../../bench/cohort-files.js';
import { handlers } from '../../../src-main/engine/handlers/cohort.js';
import { scratchFolder } from '../../support/data.js';
import { connectTo, startServer } from '../../support/serve.js';

const scratch = scratchFolder();
const file = (path) => ({ ticket: path, name: basename(path) });
let server;
let study;

beforeAll(async () => {
  study = await writeCohort(join(scratch, 'study'), { subjects: 3, size: 32 });
  server = await startServer();
});
afterAll(() => server?.stop());

it('keeps an uploaded manifest to the files that came with it', async () => {
  const page = await connectTo(server);
  const list = async (row) => {
    const [manifest, batch] = [join(scratch, 'upload.csv'), crypto.randomUUID()];
    writeFileSync(manifest, `template,reference,template_mask\n${row}`);
    const sources = [
      await page.upload(manifest, { batch }),
      await page.upload(study.reference, { batch, path: 'r.nii.gz' }),
    ];
    return page.call('readManifest', { source: sources[0] });
  };
  expect((await list('r.nii.gz,r.nii.gz,')).subjects).toHaveLength(1);
  for (const row of [`${study.reference},r.nii.gz,`, 'r.nii.gz,..\\r.nii.gz,', `r.nii.gz,r.nii.gz,${scratch}/absent`]) {
    await expect(list(row)).rejects.toThrow('names a file that was not dropped');
  }
  await expect(list('absent.png,r.nii.gz,')).rejects.toThrow('None of the templates');
  page.close();
});

it("runs on threads into the user's folder, as the desktop app does, with the same fields and resume", async () => {
  const context = {
    signal: new AbortController().signal,
    pathOf: ({ ticket }) => ticket,
    destinationOf: ({ ticket }) => ticket,
    isCopy: () => false,
    grantOf: ({ ticket }) => ({ path: ticket, isCopy: false }),
    issue: ({ path }) => file(path),
  };
  const { subjects } = await handlers.readManifest({ source: file(study.manifest) }, context);
  async function reusedIn(name) {
    const events = [];
    const request = { subjects, folder: file(join(scratch, name)) };
    const emit = (event) => events.push(event);
    await handlers.runCohort({ ...request, options: {}, smoothingMm: 0 }, { ...context, emit });
    return events.filter(({ kind }) => kind === 'finished').map(({ reused }) => reused);
  }
  await reusedIn('processes');
  const versions = vi.spyOn(process, 'versions', 'get').mockReturnValue({ ...process.versions, electron: '45.0.0' });
  expect(await reusedIn('threads').finally(() => versions.mockRestore())).toEqual([false, false, false]);
  expect(await reusedIn('threads')).toEqual([true, true, true]);
  const field = (name) => readFileSync(join(scratch, name, 'subject-003', 'displacement.nii.gz'));
  expect(field('threads').equals(field('processes'))).toBe(true);

  const reopen = () => handlers.openCohortFolder({ source: file(join(scratch, 'threads')) }, context);
  expect((await reopen()).subjects).toEqual(subjects);
  // Without the app's own notes, it is a folder such as the command line leaves.
  const results = await handlers.cohortResults({ folder: (await reopen()).folder }, context);
  rmSync(join(scratch, 'threads', '.batch', 'app.json'));
  const { folder, subjects: bare } = await reopen();
  expect(bare.map(({ id, files }) => [id, files])).toEqual(subjects.map(({ id }) => [id, {}]));
  expect(await handlers.cohortResults({ folder }, context)).toMatchObject({ rows: results.rows, isComplete: true });
  expect(results.rows.map(({ outcome }) => outcome.status)).toEqual(['done', 'done', 'done']);
});
