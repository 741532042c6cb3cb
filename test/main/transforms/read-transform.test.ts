import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { encodeH5, itkAffine } from '../../../src-main/transforms/itk-transform.js';
import { writeField } from '../../../src-main/io/field.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { readTransformFile } from '../../../src-main/transforms/read-transform.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { translationAffine } from '../../../src-solver/image/matrix.js';
import { mapThroughChain } from '../../../src-solver/transform/evaluate-chain.js';
import { fieldFromMap, largestDifference, rotation } from '../../support/geometry.js';
import { condaPeer, hasCondaPeers, runPeer } from '../../support/peers.js';

const folder = mkdtempSync(join(tmpdir(), 'mongereg-transforms-'));
afterAll(() => rmSync(folder, { recursive: true }));

const grid = createGrid([8, 6]);
const grids = [grid];

function put(name: string, contents: string | Uint8Array) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
  return path;
}

const shift = (by: number, initial = 'NoInitialTransform') =>
  `// A comment\r\n(Transform "TranslationTransform")\r\n(TransformParameters ${by} 0) // mm\r\n(FixedImageDimension 2)\r\n` +
  `(InitialTransformParametersFileName "${initial}")\r\n`;

async function shiftOf(path: string, among?: string[]) {
  const { chain, warnings } = await readTransformFile(path, { grids, among });
  return { x: mapThroughChain(chain, [[0, 0]])[0][0], warnings };
}

test.runIf(hasCondaPeers())(
  'every kind that SimpleITK writes takes points where it does, in and beyond its support',
  async () => {
    const cases = JSON.parse(runPeer(condaPeer('python'), join(import.meta.dirname, 'itk_transforms.py'), folder));
    expect(cases).toHaveLength(27);
    for (const { files, points, mapped } of cases) {
      for (const file of files) {
        const { chain } = await readTransformFile(file, { grids });
        expect(largestDifference(mapThroughChain(chain, points).flat(), mapped.flat()), file).toBeLessThan(1e-5);
      }
    }
  },
);

describe('the files that elastix names', () => {
  test('are found from the folder that elastix was run in, and not in a namesake of the first file', async () => {
    put('subject/rigid/T.0.txt', shift(1));
    const last = put('subject/spline/T.0.txt', shift(10, './rigid//T.0.txt'));
    expect(await shiftOf(last)).toEqual({ x: 11, warnings: [] });
  });

  test('are found beside it after a move, with a warning', async () => {
    put('moved/T.0.txt', shift(2));
    const { x, warnings } = await shiftOf(put('moved/T.1.txt', shift(10, 'C:\\runs\\T.0.txt')));
    expect(x).toBe(12);
    expect(warnings).toEqual([expect.stringContaining('The one beside it is used')]);
  });

  test('must be among the files given, where those are all that may be read', async () => {
    const first = put('elsewhere/first.txt', shift(3));
    const last = put('given/last.txt', shift(10, first));
    await expect(shiftOf(last, [last])).rejects.toThrow(/first.txt as its initial transform, and that file is missing/);
    expect((await shiftOf(last, [last, first])).x).toBe(13);
  });
});

describe('refusals name the file and the cause', () => {
  const tfm = (...records: string[]) => `#Insight Transform File V1.0\n${records.join('')}`;
  const affine = 'Transform: AffineTransform_double_2_2\nParameters: 1 0 0 1 0 0\nFixedParameters: 0 0\n';
  test.each([
    ['empty.tfm', '', /is empty/],
    ['prose.txt', 'Dear reader,\nthis is no transform.', /is not a transform that MongeReg reads/],
    ['flirt.mat', '1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n', /bare matrix/],
    ['kind.tfm', tfm('Transform: ThinPlateSplineKernelTransform_double_2_2\n'), /"ThinPlateSplineKernelTransform"/],
    ['time.tfm', tfm(affine.replace('2_2', '4_4')), /from 4D to 4D/],
    ['short.tfm', tfm(affine.replace('1 0 0\n', '1\n')), /has 4 parameters, and needs 6/],
    ['cut.tfm', tfm(affine.replace(/Fixed.*/s, '')), /0 coordinates of its centre/],
    ['nan.tfm', tfm(affine.replace('1 0 0 1', '1 nan 0 1')), /not numbers/],
    ['flat.tfm', tfm(affine.replace('1 0 0 1', '1 2 2 4')), /flattens space/],
    ['two.tfm', tfm(affine, affine), /2 transforms, and does not say how they combine/],
    ['hollow.tfm', tfm('Transform: CompositeTransform_double_2_2\n'), /holds no transform/],
    ['kernel.txt', '(Transform "SplineKernelTransform")\n', /"SplineKernelTransform"/],
    ['settings.txt', '(Transform "EulerTransform")\n(Metric "AdvancedMeanSquares")\n', /not the settings/],
    ['torn.txt', '(Transform "EulerTransform")\n(TransformParameters 0.1 0.', /not a whole entry/],
    ['orphan.txt', shift(1, 'gone/T.0.txt'), /names gone\/T.0.txt as its initial transform, and that file is missing/],
    ['circle.txt', shift(1, 'circle.txt'), /round in a circle/],
    ['centre.txt', shift(1).replace('Translation', 'Euler'), /no entry CenterOfRotationPoint/],
  ])('%s', async (name, text, cause) => {
    const error = await readTransformFile(put(name, text), { grids }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(name);
    expect(error.message).toMatch(cause);
  });

  test('a fault in an initial transform names that file', async () => {
    put('inner.txt', '(Transform "WeightedCombinationTransform")\n');
    await expect(shiftOf(put('outer.txt', shift(1, 'inner.txt')))).rejects.toThrow(
      /inner.txt holds a transform of the kind/,
    );
  });

  test('coordinates that ignore the orientation, unless the images are upright', async () => {
    const path = put('cosines.txt', `${shift(1)}(UseDirectionCosines "false")\n`);
    expect((await shiftOf(path)).x).toBe(1);
    const turned = { ...grid, direction: rotation([0.2]) };
    await expect(readTransformFile(path, { grids: [grid, turned] })).rejects.toThrow(/UseDirectionCosines/);
  });

  test('an image, a velocity field of NiftyReg, and half an HDF5 file', async () => {
    await writeImage(
      join(folder, 'image.nii'),
      imageFromFunction(grid, ([x]) => x),
    );
    await expect(shiftOf(join(folder, 'image.nii'))).rejects.toThrow(/image.nii is not a displacement field/);

    await writeField(
      join(folder, 'field.nii'),
      fieldFromMap(grid, ([x, y]) => [x + 2, y]),
    );
    expect((await shiftOf(join(folder, 'field.nii'))).x).toBe(2);
    const bytes = readFileSync(join(folder, 'field.nii'));
    bytes.write('NREG_TRANS', 328);
    bytes.writeFloatLE(3, 56);
    await expect(shiftOf(put('cpp.nii', bytes))).rejects.toThrow(/cpp.nii is a velocity field or/);

    const [h5] = await encodeH5(itkAffine(translationAffine([5, 0])));
    await expect(shiftOf(put('half.h5', h5.subarray(0, h5.length / 2)))).rejects.toThrow(/half.h5 is truncated/);
    expect((await shiftOf(put('whole.h5', h5))).x).toBe(5);
  });
});
