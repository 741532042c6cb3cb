import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readDesign, readSubjectTable } from '../../../src-main/stats/read-design.js';
import { scratchFolder } from '../../support/data.js';

const path = join(scratchFolder(), 'people.csv');

async function designOf(text, question, ids = [...'abcdef']) {
  writeFileSync(path, text);
  const scans = ids.map((id) => ({ id, obstacle: id === 'broken' ? 'because it failed' : undefined }));
  return readDesign(await readSubjectTable(path), scans, question);
}

const TABLE =
  'id,group,age,site,who\nf,Ill,66,2,r\na,well,61.5,1,p\nb,ill,62,1,p\nc,well,63,2,q\nd,ill ,64,3,q\ne,Well,65,3,r\n';

it("keeps the folder's order of scans and the table's order of groups", async () => {
  const { ids, variables, leftOut, warnings } = await designOf(TABLE, {
    test: 'GROUP',
    adjust: ['age', 'site'],
    categorical: ['site'],
    subject: 'who',
  });
  expect([ids, leftOut, warnings]).toEqual([[...'abcdef'], [], []]);
  expect(variables).toEqual({
    tested: { name: 'group', groups: ['Ill', 'well'], values: [1, 0, 1, 0, 1, 0] },
    covariates: [
      { name: 'age', values: [61.5, 62, 63, 64, 65, 66] },
      { name: 'site', groups: ['2', '1', '3'], values: [1, 1, 0, 2, 2, 0] },
    ],
    subjects: [
      [0, 1],
      [2, 3],
      [4, 5],
    ],
  });
});

it('reads what a spreadsheet has made of ids and numbers', async () => {
  const text = "\uFEFFOur study;\r\n\r\nParticipant_ID;Volume\r\n1;1.234,5\r\n2.0;987\r\n'003;1.100\r\n";
  const { ids, variables, notes } = await designOf(text, { test: 'volume' }, ['001', '002', '003']);
  expect([ids, variables.tested.values]).toEqual([
    ['001', '002', '003'],
    [1234.5, 987, 1100],
  ]);
  expect(notes).toEqual(['Ids were matched as numbers: 1 for 001, 2.0 for 002.']);
});

it('names everyone who is left out, and only for the columns in use', async () => {
  const text = 'id,age,mmse\na,61,\nb,NA,1\nc,#N/A,2\nd,64,3\ne,65,4\nbroken,66,5\nTotal,oops,\n,70,\n';
  const { ids, leftOut } = await designOf(text, { test: 'age' }, [...'abcdef', 'broken']);
  expect(ids).toEqual([...'ade']);
  expect(leftOut.map(({ id, reason }) => `${id} ${reason}`)).toEqual([
    'f with no row in people.csv',
    'Total with a row but no scan',
    'line 9 with no id',
    'b with no value for age',
    'c with no value for age',
    'broken because it failed',
  ]);
});

it('compares two of several groups, in the order asked for', async () => {
  const { variables, leftOut } = await designOf(TABLE, { test: 'site', groups: ['3', '1'] });
  expect(variables.tested).toMatchObject({ groups: ['3', '1'], values: [1, 1, 0, 0] });
  expect(leftOut.map(({ id }) => id)).toEqual(['c', 'f']);
});

it('warns of a code for "missing", and of repeats that were not declared', async () => {
  const { warnings } = await designOf(TABLE.replace('63', '-999').replace('who', 'Subject'), { test: 'age' });
  expect(warnings).toEqual([
    expect.stringMatching(/^age is -999 for c, far/),
    expect.stringMatching(/add --subject Subject/),
  ]);
});

it('warns of a misspelt group in a covariate', async () => {
  const { warnings } = await designOf(TABLE.replace('c,well', 'c,wel'), { test: 'age', adjust: ['group'] });
  expect(warnings).toEqual([expect.stringMatching(/whose group no other has.*c \("wel"\)/)]);
});

it.each([
  [TABLE, { test: 'aeg' }, /no column "aeg"\. It has id, group, age/],
  [TABLE, { test: 'age', adjust: ['Age'] }, /has age twice/],
  [TABLE, { test: 'who' }, /numbers or two groups.*r, p, q.*--groups/],
  [TABLE, { test: 'group', groups: ['well', 'sick'] }, /no group "sick"/],
  [TABLE.replace('63', 'unknown'), { test: 'group', adjust: ['age'] }, /line 5: age is "unknown", not a number/],
  [TABLE.replace(/,(6\d)(\.5)?,/g, ',$1%,'), { test: 'group', adjust: ['age'] }, /age is "61%", not a number/],
  [`${TABLE}A,ill,70,1,s\n`, { test: 'age' }, /"a" in lines 3 and 8/],
  [TABLE.replace(/ill ?,6[24]/g, 'well,60'), { test: 'group' }, /only one subject has the group "Ill"/],
  [
    'id,age\nx,1\ny,2\n',
    { test: 'age' },
    /No id in people\.csv is that of a scan\. The table has x, y, and the scans are a, b, c and 3 more/,
  ],
  ['name,age\na,1\n', { test: 'age' }, /needs a header row with the columns id/],
])('refuses a table by its fault (%#)', async (text, question, message) => {
  await expect(designOf(text, question)).rejects.toThrow(message);
});
