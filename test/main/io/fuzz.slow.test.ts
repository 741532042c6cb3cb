// Damages the project's own generated files. Each must then be read, or refused by name, within 2 s of CPU and 1 GB.
// For a longer run: FUZZ_RUNS=20000 FUZZ_SEED=7 npm run fuzz
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeField } from '../../../src-main/io/field.js';
import { openImage } from '../../../src-main/io/read-image.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { inOurFrames } from '../../../src-main/results/chain-frames.js';
import { openTransform } from '../../../src-main/results/read-chain.js';
import { readPointTable } from '../../../src-main/tables/points.js';
import { encodeTfm, itkAffine } from '../../../src-main/transforms/itk-transform.js';
import { readTransformFile } from '../../../src-main/transforms/read-transform.js';
import { encodeMatrix } from '../../../src-main/transforms/write-matrix.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { translationAffine } from '../../../src-solver/image/matrix.js';
import { scratchFolder } from '../../support/data.js';
import { fieldFromMap } from '../../support/geometry.js';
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

test("other programs' matrices, fields and registration objects", async () => {
  const side = { name: 'image.nii', grid };
  const shift = translationAffine([1, 2, 3]);
  const matrices = Object.fromEntries(
    ['fsl', 'afni', 'lta'].map((format) => [format, encodeMatrix(format, shift, side, side).text]),
  );
  const [fsl, ...named] = texts({ ...matrices, 'voxels.lta': matrices.lta.replace('= 1', '= 0') });
  const [spm, velocity, matrix, image] = ['y.nii', 'velocity.nii', 'shift.tfm', 'image.mha'].map((name) =>
    join(folder, name),
  );
  await writeField(
    spm,
    fieldFromMap(createGrid([4, 4, 4]), ([, , z]) => [0, 0, 2 * z]),
  );
  const header = Buffer.from(readFileSync(spm).subarray(0, 352));
  const extension = Buffer.from(Float32Array.of(0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0).buffer);
  extension.writeInt32LE(extension.length);
  header.write('NREG_TRANS', 328);
  header.writeFloatLE(5, 56);
  header.writeFloatLE(header.length + extension.length, 108);
  header[348] = 1;
  writeFileSync(velocity, Buffer.concat([header, extension, readFileSync(spm).subarray(352)]));
  await writeImage(
    image,
    imageFromFunction(grid, ([x]) => x),
  );
  writeFileSync(matrix, Buffer.concat(encodeTfm(itkAffine(shift))));
  const dicom = join(folder, 'registration');
  execFileSync('plastimatch', [
    'xf-convert',
    '--input',
    matrix,
    '--output-dicom',
    dicom,
    '--fixed-image',
    image,
    '--moving-image',
    image,
  ]);
  const object = join(
    dicom,
    readdirSync(dicom).find((name) => name.startsWith('sro')),
  );
  await expectReadOrRefused(
    [
      { ...fsl, options: { program: 'fsl' } },
      { path: spm, options: { program: 'spm' } },
      ...named,
      { path: velocity },
      { path: object },
    ],
    async (path, options) =>
      inOurFrames([await openTransform({ path, ...options }, { grids: [grid, grid] })], side, side),
  );
});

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
