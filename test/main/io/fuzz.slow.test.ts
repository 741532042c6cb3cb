// Damages the project's own generated files. Each must then be read, or refused by name, within 2 s of CPU and 1 GB.
// For a longer run: FUZZ_RUNS=20000 FUZZ_SEED=7 npm run fuzz
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openImage } from '../../../src-main/io/read-image.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { readPointTable } from '../../../src-main/tables/points.js';
import { readTransformFile } from '../../../src-main/transforms/read-transform.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { scratchFolder } from '../../support/data.js';
import { runPeer } from './peers.js';

const SETTINGS = { numRuns: Number(process.env.FUZZ_RUNS ?? 300), seed: Number(process.env.FUZZ_SEED ?? 1) };
const LARGEST_SEED_BYTES = 40_000;
const folder = scratchFolder();
const grid = createGrid([5, 4, 3]);

const WORDS = ['0', '-1', '99999', '1e308', 'NaN', '0.5', '\n', '\0\0\0\0', '\xff\xff\xff\x7f', '\xff\xff\xff\xff'];
const edit = fc.record({
  kind: fc.constantFrom('byte', 'byte', 'word', 'number', 'cut'),
  // Headers lie at the start, so half of the edits do.
  place: fc.oneof(fc.nat(511), fc.nat(LARGEST_SEED_BYTES)),
  byte: fc.nat(255),
  word: fc.constantFrom(...WORDS),
});

function edited(text: string, { kind, place, byte, word }) {
  const at = place % (text.length || 1);
  if (kind === 'cut') return text.slice(0, at);
  if (kind === 'number') return text.slice(0, at) + text.slice(at).replace(/\d[\d.]*/, word);
  const piece = kind === 'byte' ? String.fromCharCode(byte) : word;
  return text.slice(0, at) + piece + text.slice(at + piece.length);
}

async function expectReadOrRefused(
  seeds: { path: string; options?: object }[],
  read: (path: string, options) => Promise<unknown>,
) {
  const small = seeds.filter(({ path }) => statSync(path).isFile() && statSync(path).size <= LARGEST_SEED_BYTES);
  // A first read loads the codecs, which is no part of any one file's time.
  for (const { path, options } of small) await read(path, options);
  const damaged = fc.asyncProperty(
    fc.constantFrom(...small),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    async ({ path, options }, edits) => {
      const copy = join(folder, `damaged-${basename(path)}`);
      writeFileSync(copy, edits.reduce(edited, readFileSync(path, 'latin1')), 'latin1');
      const before = process.cpuUsage();
      await read(copy, options).catch((error) => {
        if (!(error instanceof InputError && error.message.includes(basename(copy)))) throw error;
      });
      expect(process.cpuUsage(before).user).toBeLessThan(2e6);
      expect(process.resourceUsage().maxRSS).toBeLessThan(1e6);
    },
  );
  await fc.assert(damaged, { ...SETTINGS, unbiased: true, endOnFailure: true });
}

function texts(files: Record<string, string>) {
  return Object.entries(files).map(([name, text]) => {
    writeFileSync(join(folder, name), text);
    return { path: join(folder, name) };
  });
}

test.each([
  'tiff_files.py',
  'nifti_files.py',
  'mgh_files.py',
  'dicom_frames.py',
  'dicom_labels.py',
  'dicom_series.py',
  'pictures.py',
])('the files of %s', (script) =>
  expectReadOrRefused(
    runPeer(script, scratchFolder()).filter(({ refusal }) => !refusal),
    openImage,
  ),
);

test('NRRD, MetaImage and indexed PNG, as labels', async () => {
  const labels = [1, 2].map((id) => ({ id, value: id, name: `part ${id}`, colour: [id, 0, 0] }));
  const seeds = ['a.seg.nrrd', 'a.mha', 'a.png'].map((name) => ({
    path: join(folder, name),
    options: { as: 'labels' },
  }));
  for (const { path } of seeds) {
    const image = imageFromFunction(path.endsWith('png') ? createGrid([5, 4]) : grid, ([x]) => x % 3);
    await writeImage(path, { ...image, labels }, { type: 'uint8' });
  }
  await expectReadOrRefused(seeds, openImage);
});

test('point tables', () =>
  expectReadOrRefused(
    texts({
      'a.csv': ' ,Label,X,Y,Z\n1,"a, b",1.5,2,3\n2,c,4,5,6\n',
      'a.pts': 'index\n2\n1 2 3\n4 5 6\n',
      'a.fcsv': '# Markups fiducial file version = 5.6\n# CoordinateSystem = RAS\n1,1,2,3,0,0,0,1,1,1,0,a,,,2,0\n',
      'a.mrk.json': '{"markups":[{"coordinateSystem":"LPS","controlPoints":[{"label":"a","position":[1,2,3]}]}]}',
    }),
    (path) => readPointTable(path, grid),
  ));

test('transforms as text', () =>
  expectReadOrRefused(
    texts({
      'affine.tfm':
        '#Insight Transform File V1.0\n#Transform 0\nTransform: AffineTransform_double_3_3\nParameters: 1 0 0 0 1 0 0 0 1 2 3 4\nFixedParameters: 1 1 1\n',
      'spline.tfm': `#Insight Transform File V1.0\n#Transform 0\nTransform: BSplineTransform_double_3_3\nFixedParameters: 4 4 4 -5 -5 -5 5 5 5 1 0 0 0 1 0 0 0 1\nParameters:${' 0'.repeat(192)}\n`,
      'euler.txt':
        '(Transform "EulerTransform")\n(NumberOfParameters 6)\n(TransformParameters 0.1 0 0 1 2 3)\n(FixedImageDimension 3)\n(MovingImageDimension 3)\n(CenterOfRotationPoint 1 1 1)\n(InitialTransformParametersFileName "NoInitialTransform")\n',
    }),
    (path) => readTransformFile(path, { grids: [grid, grid] }),
  ));

test("ITK's binary matrix", () => {
  const vector = (name: string, values: number[]) => [
    Int32Array.of(0, values.length, 1, 0, name.length + 1),
    Buffer.from(`${name}\0`),
    Float64Array.from(values),
  ];
  const path = join(folder, 'affine.mat');
  const parts = [
    ...vector('AffineTransform_double_3_3', [1, 0, 0, 0, 1, 0, 0, 0, 1, 2, 3, 4]),
    ...vector('fixed', [1, 1, 1]),
  ];
  writeFileSync(path, Buffer.concat(parts.map((part) => Buffer.from(part.buffer, part.byteOffset, part.byteLength))));
  return expectReadOrRefused([{ path }], (copy) => readTransformFile(copy, { grids: [grid, grid] }));
});
