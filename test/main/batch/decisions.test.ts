import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readDecisions, writeDecisions } from '../../../src-main/batch/decisions.js';
import { mongeregOk } from '../../support/cli.js';
import { projectRoot, scratchFolder } from '../../support/data.js';
import { summaryIn } from './support.js';

const scratch = scratchFolder();

test("a batch that runs again keeps a subject's decisions, and counts no dismissed change", async () => {
  const visits = ['template', 'reference'].map((role) =>
    join(projectRoot, `test/released/7a12971/change/input-${role}.nii.gz`),
  );
  const [manifest, out] = [join(scratch, 'rows.csv'), join(scratch, 'out')];
  writeFileSync(manifest, `id,template,reference\none,"${visits.join('","')}"\n`);
  const countChanges = () => {
    mongeregOk('batch', manifest, '--out', out, '--method', 'change', '--save', 'change');
    return Number(summaryIn(out)[0].changes);
  };
  const found = countChanges();
  await writeDecisions(join(out, 'one'), ['dismissed']);
  expect(countChanges()).toBe(found - 1);
  expect((await readDecisions(join(out, 'one')))[0]).toBe('dismissed');
});
