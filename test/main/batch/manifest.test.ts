import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { idFault } from '../../../src-main/batch/ids.js';
import { readManifest, readTemplateFolder } from '../../../src-main/batch/manifest.js';
import { scratchFolder } from '../../support/data.js';

const folder = scratchFolder();

function put(name, contents = '') {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

function read(contents, common) {
  return readManifest(put('study.csv', contents), common);
}

async function idsOf(contents) {
  return (await read(contents)).pairs.map(({ id }) => id);
}

const SAVED = 'Étude 2024;;;\r\n\r\n ID ;Template;REFERENCE;Group\r\nRené;scans\\é.png;atlas.png;A\r\n;;;\r\n';

it.each([
  ['a byte-order mark', `\uFEFF${SAVED}`],
  ['UTF-16 and tabs', Buffer.from(`\uFEFF${SAVED.replaceAll(';', '\t')}`, 'utf16le')],
  ['a legacy code page', Buffer.from(SAVED, 'latin1')],
])('reads a manifest with a title, empty rows, Windows paths and %s', async (_, contents) => {
  const files = { template: join(folder, 'scans/é.png'), reference: join(folder, 'atlas.png') };
  expect((await read(contents)).pairs).toMatchObject([{ id: 'René', group: 'A', files }]);
});

it('maps a Windows folder to that of the manifest, but never two files to one', async () => {
  const [first] = [put('a/t1.png'), put('r.png'), put('t1.png')];
  const { pairs, warnings } = await read(
    'template,reference\nD:\\my\\a\\t1.png,D:\\my\\r.png\nD:\\my\\b\\t1.png,D:\\my\\r.png',
  );
  expect(pairs.map(({ files }) => files.template)).toEqual([first, join(folder, 'b/t1.png')]);
  expect(warnings).toEqual([expect.stringContaining('D:\\my')]);
});

it('makes up ids that tell the rows apart', async () => {
  expect(await idsOf('template,reference\nx/a.nii.gz,r\n../s1/t1.png,r\ns2/t1.png,r')).toEqual(['a', 's1-t1', 's2-t1']);
  expect(await idsOf('template,reference\na.png,r.png\na.png,s.png')).toEqual(['a-to-r', 'a-to-s']);
  expect(await idsOf('id,template,reference\nb,a,r\n,b,r\n,b,r')).toEqual(['b', 'row-3', 'row-4']);
});

it('refuses every bad id by its row', async () => {
  const ids = ['one', 'ONE', '../up', '..', '/root', 'a\\b', 'C:x', '.batch', 'summary.csv', 'fine'];
  const error = await read(`id,template,reference\n${ids.map((id) => `${id},t,r\n`).join('')}`).catch(
    (caught) => caught,
  );
  expect(error.name).toBe('InputError');
  expect(error.message).toMatch(/study\.csv, row 3: the id "ONE" is a duplicate of that in row 2/);
  expect([...error.message.matchAll(/row (\d+):/g)].map(([, row]) => Number(row))).toEqual([3, 4, 5, 6, 7, 8, 9, 10]);
  expect(['nul', 'a?', 'a.'].map((id) => [idFault(id, 'linux'), Boolean(idFault(id, 'win32'))])).toEqual(
    Array(3).fill([undefined, true]),
  );
});

it('accepts only ids that name a folder directly inside the output', () => {
  const text = fc.string({ unit: fc.constantFrom('.', '/', '\\', 'a', ' ', ':'), minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(
      text,
      (id) => Boolean(idFault(id)) || (relative('/out', join('/out', id)) === id && dirname(id) === '.'),
    ),
    { numRuns: 500 },
  );
});

it("lets a row's own reference and masks win over the common ones", async () => {
  const common = { reference: '/atlas', templateMask: '/mask' };
  const { pairs, warnings } = await read('template,reference,Template Mask\na,,m\nb,r,', common);
  expect(pairs.map(({ files }) => [files.reference, files.templateMask])).toEqual([
    ['/atlas', join(folder, 'm')],
    [join(folder, 'r'), '/mask'],
  ]);
  expect(warnings).toHaveLength(2);
  await expect(read('template\na')).rejects.toThrow('template and reference');
  await expect(read('template,reference\n')).rejects.toThrow('no pairs');
});

it('lists each image of a folder once, in natural order, without the reference', async () => {
  for (const name of ['s10.png', 's2.hdr', 's2.img', 'x.png', 'x.nii', '._s3.png', 'notes.txt']) put(`set/${name}`);
  const { pairs } = await readTemplateFolder(join(folder, 'set'), { reference: put('set/atlas.png') });
  expect(pairs.map(({ id }) => id)).toEqual(['s2', 's10', 'x.nii', 'x.png']);
  for (const name of ['p1/1.dcm', 'p2/1.dcm', 'out/summary.csv']) put(`series/${name}`);
  const series = await readTemplateFolder(join(folder, 'series'), {}, join(folder, 'series/out'));
  expect(series.pairs.map(({ id }) => id)).toEqual(['p1', 'p2']);
});
