// A power cut and Windows cannot be had here, so these tests watch and disturb the calls to the file system.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { dieOf } from '../../../src-main/cli/interrupt.js';
import { PARTIAL_PREFIX, writeAtomically } from '../../../src-main/io/files/atomic.js';
import { fillResultFolder } from '../../../src-main/results/folder/result-folder.js';
import { scratchFolder } from '../../support/data.js';

const disk = vi.hoisted(() => ({ calls: [], renameFaults: [], flushFault: undefined, largestWrite: Infinity }));
const fault = (code) => Object.assign(new Error(code), { code });
const named = (path) => (basename(path).startsWith(PARTIAL_PREFIX) ? 'partial' : basename(path));

vi.mock('node:fs', async (original) => {
  const fs = await original();
  function renameSync(from, to) {
    disk.calls.push(`rename to ${named(to)}`);
    if (disk.renameFaults.length > 0) throw fault(disk.renameFaults.shift());
    fs.renameSync(from, to);
  }
  return { ...fs, renameSync };
});

vi.mock('node:fs/promises', async (original) => {
  const fs = await original();
  async function open(path, flags) {
    const handle = await fs.open(path, flags);
    const writev = handle.writev.bind(handle);
    handle.writev = (parts) => writev([Buffer.concat(parts).subarray(0, disk.largestWrite)]);
    handle.sync = async () => {
      if (disk.flushFault) throw fault(disk.flushFault);
      disk.calls.push(`flush ${named(path)}`);
    };
    return handle;
  }
  return { ...fs, open };
});

const scratch = scratchFolder();
const onWindows = () => vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');

afterEach(() => {
  Object.assign(disk, { calls: [], renameFaults: [], flushFault: undefined, largestWrite: Infinity });
  vi.restoreAllMocks();
});

test('a file is flushed before it is renamed, and its folder after', async () => {
  await writeAtomically(join(scratch, 'studies/work.mongereg'), 'work');
  expect(disk.calls).toEqual(['flush partial', 'rename to work.mongereg', 'flush studies']);
});

test('every file of a result is flushed before the folder is renamed', async () => {
  await fillResultFolder({ out: join(scratch, 'results/one') }, async (staged) => {
    writeFileSync(join(staged, 'jacobian.nii.gz'), 'values');
    return { files: ['jacobian.nii.gz'] };
  });
  expect(disk.calls.slice(0, 3).sort()).toEqual(['flush jacobian.nii.gz', 'flush partial', 'flush result.json']);
  expect(disk.calls.slice(3)).toEqual(['rename to one', 'flush results']);
});

test('a flush that fails leaves the old file, but a disk that cannot flush is written to', async () => {
  const path = join(scratch, 'flush/file');
  disk.flushFault = 'EINVAL';
  await writeAtomically(path, 'old');
  disk.flushFault = 'EIO';
  await expect(writeAtomically(path, 'new')).rejects.toThrow(/disk reports an error/);
  expect([readFileSync(path, 'utf8'), readdirSync(join(scratch, 'flush'))]).toEqual(['old', ['file']]);
});

test('short writes are carried on from where they stopped', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.uint8Array()), fc.integer({ min: 1, max: 9 }), async (parts, largestWrite) => {
      disk.largestWrite = largestWrite;
      await writeAtomically(join(scratch, 'parts'), parts);
      expect(readFileSync(join(scratch, 'parts'))).toEqual(Buffer.concat(parts));
    }),
  ));

test('only Windows tries a rename again, and only while the file is held', async () => {
  const path = join(scratch, 'held');
  disk.renameFaults = ['EPERM'];
  await expect(writeAtomically(path, 'first')).rejects.toThrow(/permission is denied/);
  onWindows();
  disk.renameFaults = ['EPERM', 'EBUSY', 'EACCES'];
  await writeAtomically(path, 'second');
  disk.renameFaults = ['ENOSPC'];
  await expect(writeAtomically(path, 'third')).rejects.toThrow(/disk is full/);
  expect(readFileSync(path, 'utf8')).toBe('second');
});

test('on Windows a closed console ends the command by its status, with no signal to itself', () => {
  onWindows();
  const [exit, once] = ['exit', 'once'].map((name) => vi.spyOn(process, name).mockImplementation(() => {}));
  dieOf('SIGHUP');
  expect([exit.mock.calls, once.mock.calls]).toEqual([[[129]], []]);
});
