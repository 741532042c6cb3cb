import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { heldImage } from '../../../src-main/engine/held-image.js';
import { SIGNATURE } from '../../../src-main/io/files/signature.js';
import { readProject, writeProject } from '../../../src-main/project/project-file.js';
import { PROJECT_VERSION, writeRecords } from '../../../src-main/project/records.js';
import { CancelledError, InputError } from '../../../src-solver/support/errors.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { scratchFolder } from '../../support/data.js';

const scratch = scratchFolder();
const file = join(scratch, 'study.mongereg');
const image = imageFromFunction(createGrid([9, 7, 5], { spacing: [0.5, 1, 3] }), ([x, y, z]) => Math.sin(x * y + z));
const held = { ...heldImage({ ...image, name: 'scan.nii' }), path: '/patients/private-folder/scan.nii' };
const project = { roles: { template: held.info.id }, workspace: { note: '脳' }, images: [held], runs: [] };
let bytes;

beforeAll(async () => {
  await writeProject(file, project);
  bytes = readFileSync(file);
});

function read(contents) {
  writeFileSync(join(scratch, 'other.mongereg'), contents);
  return readProject(join(scratch, 'other.mongereg'));
}

test('everything but the path comes back exactly', async () => {
  expect(await readProject(file)).toEqual({ ...project, images: [{ ...held, path: undefined }] });
  expect(gunzipSync(bytes.subarray(bytes.indexOf('\n') + 1)).includes('private-folder')).toBe(false);
});

test('a file made from the documented layout opens', async () => {
  const text = Buffer.from(
    '{"roles":{},"imageCount":0,"runCount":0,"workspace":{"$array":"Float32Array","offset":0,"length":1}}',
  );
  const start = Math.ceil((4 + text.length) / 8) * 8;
  const record = Buffer.alloc(4 + start + 8);
  record.writeUInt32LE(start + 8);
  record.writeUInt32LE(text.length, 4);
  text.copy(record, 8);
  record.writeFloatLE(2.5, 4 + start);
  const { workspace } = await read(Buffer.concat([Buffer.from('MongeReg project 1\n'), gzipSync(record)]));
  expect(workspace).toEqual(Float32Array.of(2.5));
});

test('a newer file, and one that is no project, are each refused as such', async () => {
  await expect(read(`MongeReg project ${PROJECT_VERSION + 1}\nanything`)).rejects.toThrow(
    /other\.mongereg was saved by a newer MongeReg/,
  );
  await expect(read('')).rejects.toThrow('other.mongereg is not a MongeReg project.');
  await expect(readProject(scratch)).rejects.toThrow(InputError);
});

test('any truncation or changed byte is refused as damage', async () => {
  // The first line and gzip's header, which no checksum covers, hold no data.
  const place = fc.integer({ min: bytes.indexOf(SIGNATURE) + SIGNATURE.length + 1, max: bytes.length - 2 });
  await fc.assert(
    fc.asyncProperty(place, async (at) => {
      await expect(read(bytes.subarray(0, at))).rejects.toThrow(/other\.mongereg is damaged/);
      await expect(read(bytes.with(at, bytes[at] ^ 0xff))).rejects.toThrow(/other\.mongereg is damaged/);
    }),
  );
});

test('records that do not fit together are refused', async () => {
  const path = join(scratch, 'odd.mongereg');
  const contents = { roles: project.roles, imageCount: 1, runCount: 0 };
  const short = { ...held, image: { ...image, data: image.data.subarray(1) } };
  for (const records of [[], [contents], [contents, short], [{ ...contents, roles: { template: 'absent' } }, held]]) {
    await writeRecords(path, 1, records);
    await expect(readProject(path)).rejects.toThrow(/damaged/);
  }
});

test('a save that is stopped leaves the earlier file whole, and nothing beside it', async () => {
  const folder = join(scratch, 'kept');
  mkdirSync(folder);
  writeFileSync(join(folder, 'study.mongereg'), bytes);
  const saving = writeProject(join(folder, 'study.mongereg'), { ...project, workspace: 'new' }, AbortSignal.abort());
  await expect(saving).rejects.toThrow(CancelledError);
  expect(readdirSync(folder)).toEqual(['study.mongereg']);
  expect(readFileSync(join(folder, 'study.mongereg')).equals(bytes)).toBe(true);
});
