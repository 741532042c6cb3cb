// The transforms of FSL, FreeSurfer, AFNI, NiftyReg and DICOM, against the programs that write and read them.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readImage } from '../../../src-main/io/read-image.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { openStored } from '../../../src-main/io/detect.js';
import { encodeTfm, itkAffine } from '../../../src-main/transforms/itk-transform.js';
import { encodeMatrix } from '../../../src-main/transforms/write-matrix.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { applyAffine, diagonal, invertAffine, timesMatrix } from '../../../src-solver/image/matrix.js';
import { asAffine } from '../../../src-solver/transform/chain.js';
import { chainField, mapThroughChain } from '../../../src-solver/transform/evaluate-chain.js';
import { resample } from '../../../src-solver/transform/resample.js';
import { mongeregOk } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';
import { largestDifference, rotation } from '../../support/geometry.js';
import { condaPeer, hasCondaPeers, runPeer } from '../../support/peers.js';
import { chainFor, sideAt } from './support.js';

const TOLERANCE_MM = 0.01;
const folder = scratchFolder();
const file = (name: string) => join(folder, name);
const MAP = { matrix: rotation([0.1, -0.05, 0.08]), offset: [2, -3, 1.5] };

const head = ([x, y, z = 0]) =>
  100 *
  Math.exp(-(((x / 17) ** 2 + (y / 20) ** 2 + (z / 15) ** 2) ** 2)) *
  (2 + Math.sin(x / 4) * Math.cos(y / 5 + z / 6));

function centred(size: number[], spacing: number[], direction: number[][]) {
  const origin = direction.map(
    (row) => -row.reduce((sum, cosine, axis) => sum + (cosine * spacing[axis] * (size[axis] - 1)) / 2, 0),
  );
  return createGrid(size, { spacing, direction, origin });
}

describe.runIf(hasCondaPeers())('on oblique, left-handed and right-handed images', () => {
  test('FLIRT, AFNI and LTA files mean what nitransforms writes and reads', async () => {
    const peer = (mode) =>
      JSON.parse(runPeer(condaPeer('python'), join(import.meta.dirname, 'foreign_transforms.py'), mode, folder));
    const written = peer('write');
    for (const { format, file: path, points, mapped, ...names } of written) {
      const word = format === 'fsl' ? `fsl:${path}` : path;
      const { chain, warnings, template, reference } = await chainFor(
        word,
        file(`${names.template}.nii`),
        file(`${names.reference}.nii`),
      );
      expect(largestDifference(mapThroughChain(chain, points).flat(), mapped.flat()), path).toBeLessThan(TOLERANCE_MM);
      expect(warnings).toEqual([]);
      writeFileSync(`${path}-exported`, encodeMatrix(format, asAffine(chain, 3), reference, template).text);
    }
    for (const [at, { mapped, file: path }] of peer('read').entries())
      expect(largestDifference(mapped.flat(), written[at].mapped.flat()), path).toBeLessThan(TOLERANCE_MM);
  });

  test('matrix.tfm moves the template in ANTs as the result does', async () => {
    const [template, reference, out] = ['ants-template.nii', 'ants-reference.nii', 'rigid'].map(file);
    const grid = centred([30, 32, 26], [2.4, 2.2, 2.4], timesMatrix(rotation([0.2, 0.1, -0.1]), diagonal([-1, 1, 1])));
    await writeImage(
      template,
      imageFromFunction(grid, (point) => head(applyAffine(MAP, point))),
    );
    await writeImage(reference, imageFromFunction(centred([24, 26, 22], [2, 2, 2], rotation([0, 0.1, 0])), head));
    mongeregOk(
      'register',
      template,
      reference,
      '--method',
      'rigid',
      '--save',
      'matrix,warped',
      '--out',
      out,
      '--threads',
      1,
    );
    runPeer(
      condaPeer('antsApplyTransforms'),
      '-d',
      '3',
      '-i',
      template,
      '-r',
      reference,
      '-t',
      join(out, 'matrix.tfm'),
      '-o',
      file('ants.nii'),
    );
    const [theirs, ours] = [await readImage(file('ants.nii')), await readImage(join(out, 'warped.nii.gz'))];
    expect(largestDifference(theirs.data, ours.data)).toBeLessThan(0.3);
  });

  describe.each([
    [
      'volumes',
      centred([32, 38, 28], [2.2, 2, 2.4], rotation([0.2, 0.1, -0.1])),
      centred([24, 27, 22], [2.1, 2.2, 2.3], timesMatrix(rotation([-0.1, 0.15, 0.2]), diagonal([-1, 1, 1]))),
    ],
    ['slices', centred([64, 76], [1.1, 1], rotation([0.2])), centred([48, 52], [1, 1.2], diagonal([-1, 1]))],
  ])("NiftyReg's files for %s", (kind, templateGrid, referenceGrid) => {
    const [template, reference, matrix] = ['template.nii', 'reference.nii', 'matrix.txt'].map((name) =>
      file(`${kind}-${name}`),
    );
    const niftyReg = (program, ...args) => runPeer(condaPeer(program), '-ref', reference, ...args, '-omp', '1');

    test('an exported matrix moves the template in reg_resample as it does here', async () => {
      await writeImage(
        template,
        imageFromFunction(templateGrid, ([x, y, z]) => head([x - 2 + 2 * Math.sin(y / 9), y + 3, z])),
      );
      await writeImage(reference, imageFromFunction(referenceGrid, head));
      const affine = kind === 'slices' ? { matrix: rotation([0.1]), offset: [2, -3] } : MAP;
      writeFileSync(matrix, encodeMatrix('niftyreg', affine, await sideAt(reference), await sideAt(template)).text);
      niftyReg('reg_resample', '-flo', template, '-trans', matrix, '-inter', '1', '-res', file('moved.nii'));
      const ours = resample(await readImage(template), referenceGrid, {
        affine,
        interpolation: 'linear',
        background: 0,
      });
      expect(largestDifference((await readImage(file('moved.nii'))).data, ours.data)).toBeLessThan(0.3);
    });

    test.each([
      ['B-spline', []],
      ['B-spline from a matrix', ['-aff', matrix]],
      ['velocity', ['-vel']],
      ['velocity between two halves of a matrix', ['-vel', '-aff', matrix]],
    ])('a %s, and its fields, give the field of reg_transform', async (_, flags) => {
      const [grid, positions, displacements] = ['cpp.nii', 'def.nii', 'disp.nii'].map(file);
      niftyReg(
        'reg_f3d',
        '-flo',
        template,
        '-cpp',
        grid,
        '-res',
        file('moved.nii'),
        '-ln',
        '1',
        '-maxit',
        '5',
        ...flags,
      );
      niftyReg('reg_transform', '-def', grid, positions);
      niftyReg('reg_transform', '-disp', grid, displacements);
      const theirs = (await (await openStored(displacements)).readFrame(0)).map((values, axis) =>
        values.map((value) => (axis < 2 ? -value : value)),
      );
      expect(Math.max(...theirs[1].map(Math.abs))).toBeGreaterThan(1);
      for (const path of [grid, positions, displacements]) {
        const { components } = chainField((await chainFor(path, template, reference)).chain, referenceGrid);
        for (const [axis, values] of components.entries())
          expect(largestDifference(values, theirs[axis]), path).toBeLessThan(TOLERANCE_MM);
      }
    });
  });
});

test("plastimatch's DICOM registration gives its matrix, whichever series is the template", async () => {
  const grid = centred([12, 14, 6], [3, 3, 4], rotation([0.2, 0, 0]));
  await writeImage(file('ct.mha'), imageFromFunction(grid, head));
  writeFileSync(file('map.tfm'), Buffer.concat(encodeTfm(itkAffine(MAP))));
  const images = ['--fixed-image', file('ct.mha'), '--moving-image', file('ct.mha')];
  runPeer('plastimatch', 'xf-convert', '--input', file('map.tfm'), '--output-dicom', file('dicom'), ...images);
  const [object, fixed, moving] = [/^sro/, /^fixed/, /^moving/].map((name) =>
    join(
      file('dicom'),
      readdirSync(file('dicom')).find((entry) => name.test(entry)),
    ),
  );
  for (const [template, reference, { matrix, offset }, warned] of [
    [moving, fixed, MAP, 0],
    [fixed, moving, invertAffine(MAP), 0],
    [file('ct.mha'), file('ct.mha'), MAP, 1],
  ]) {
    const { chain, warnings } = await chainFor(object, template, reference);
    const found = asAffine(chain, 3);
    expect(largestDifference([...found.matrix.flat(), ...found.offset], [...matrix.flat(), ...offset])).toBeLessThan(
      1e-5,
    );
    expect(warnings).toHaveLength(warned);
  }
});
