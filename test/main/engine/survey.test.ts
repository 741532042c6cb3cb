import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { zipSync } from 'fflate';
import { beforeAll, expect, test } from 'vitest';
import { withSubjects } from '../../../src-main/engine/cohort/subjects.js';
import { survey } from '../../../src-main/engine/survey/survey.js';
import { writeField } from '../../../src-main/io/field.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { pathOfPlace } from '../../../src-main/project/attachments.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { scratchFolder } from '../../support/data.js';

const scratch = scratchFolder();
const study = join(scratch, 'study');
const grid = createGrid([32, 32]);
const source = (path) => ({ ticket: path, name: basename(path) });
const context = {
  signal: new AbortController().signal,
  pathOf: ({ ticket }) => ticket,
  grantOf: ({ ticket }) => ({ path: ticket, isCopy: false }),
  issue: ({ path }) => source(path),
  scratchFolder: async () => scratch,
};
const scan = (phase) => imageFromFunction(grid, ([x, y]) => Math.round(500 + 400 * Math.sin(x * y + phase)));
const TEXTS = {
  'a.json': '{"EchoTime": 0.03}',
  'b.csv': 'x,y\n1,2\n3,4\n',
  'c.csv': 'template,reference\na.nii,a.nii\n',
  'd.csv': 'id,group,age\ns1,old,70\n',
  'notes.txt': 'The template was scanned first.\n',
  'broken.nii': 'Not an image.',
};
const KINDS = {
  'a.json': 'sidecar',
  'a.nii': 'image',
  'a-mask.nii': 'mask',
  'b.csv': 'points',
  'broken.nii': 'image!',
  'c.csv': 'manifest',
  'd.csv': 'variables',
  'e.nii': 'labels?',
  'masked.nii': 'image',
  'notes.txt': 'unknown!',
  'w.nii.gz': 'transform',
};

beforeAll(async () => {
  mkdirSync(study);
  for (const [name, text] of Object.entries(TEXTS)) writeFileSync(join(study, name), text);
  for (const name of ['a.nii', 'masked.nii']) await writeImage(join(study, name), scan(0));
  await writeImage(
    join(study, 'a-mask.nii'),
    imageFromFunction(grid, ([x]) => Number(x > 9)),
  );
  await writeImage(
    join(study, 'e.nii'),
    imageFromFunction(grid, ([x]) => Math.floor(x / 8)),
  );
  await writeField(join(study, 'w.nii.gz'), { grid, components: [scan(0).data, scan(1).data] });
});

async function kindsIn(path) {
  const found = await survey([source(path)], false, context);
  return Object.fromEntries(
    found.map((file) => [basename(file.path), `${file.kind}${file.isGuess ? '?' : ''}${file.problem ? '!' : ''}`]),
  );
}

test('each file of a folder is known by its content', async () => {
  expect(await kindsIn(study)).toEqual(KINDS);
});

test('a zip file is the same, and none of its names leads out of its folder', async () => {
  const entries = readdirSync(study).map((name) => [`../${name}`, readFileSync(join(study, name))]);
  writeFileSync(join(scratch, 'packed.zip'), zipSync(Object.fromEntries(entries)));
  expect(await kindsIn(join(scratch, 'packed.zip'))).toEqual(KINDS);
  expect(readdirSync(join(scratch, 'packed')).sort()).toEqual(readdirSync(study).sort());
  expect(() => pathOfPlace(scratch, 'a/../../b')).toThrow('outside');
});

test('subjects with one file name stay apart, and a file that is dropped twice is one subject', async () => {
  const paths = ['sub-02/T1.nii.gz', 'sub-03/T1.nii.gz', 'x/T1.nii.gz', 'y/T1.nii.gz'].map((path) =>
    join(scratch, path),
  );
  let subjects = [];
  for (const [at, path] of paths.entries()) await writeImage(path, scan(at));
  for (const path of [...paths, paths[0], paths[3]]) {
    const [found] = await survey([source(path)], true, context);
    const added = [{ path: found.path, files: { template: found.sources[0] } }];
    subjects = await withSubjects({ subjects, added, taken: [] }, context);
  }
  expect(subjects.map(({ id }) => id)).toEqual(['sub-02', 'sub-03', 'T1', 'T1-1']);
});
