// Files that need a prefix, files that are refused, and `apply` and `points` on whatever `compose` takes.
import { readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { beforeAll, describe, expect, test } from 'vitest';
import { writeField } from '../../../src-main/io/field.js';
import { readImage } from '../../../src-main/io/read-image.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { readResult } from '../../../src-main/results/read-result.js';
import { transformFormatOf } from '../../../src-main/transforms/identify.js';
import { encodeMatrix } from '../../../src-main/transforms/write-matrix.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { add, applyAffine, diagonal, timesMatrix } from '../../../src-solver/image/matrix.js';
import { mapThroughChain } from '../../../src-solver/transform/evaluate-chain.js';
import { toTemplate } from '../../../src-solver/transform/sample.js';
import { expectRefusal, mongereg, mongeregOk } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';
import { fieldFromMap, largestDifference, rotation } from '../../support/geometry.js';
import { chainFor, sideAt } from './support.js';

const folder = scratchFolder();
const file = (name: string) => join(folder, name);
const put = (name: string, contents) => (writeFileSync(file(name), contents), file(name));
const [template, reference] = ['template.nii', 'reference.nii'].map(file);
const grid = createGrid([20, 22, 18], { spacing: [3, 3, 3], origin: [-28, -31, -25] });
const templateGrid = createGrid([24, 24, 22], {
  spacing: [3, 3, 3],
  origin: [36, -30, -33],
  direction: diagonal([-1, 1, 1]),
});
const MAP = { matrix: rotation([0.2, -0.1, 0.15]), offset: [4, -5, 3] };
const SHIFT = [-3, -6, -3];
const POINT = [5, -4, 7];

const blob = (point, centre, radius) =>
  Math.exp(-((Math.hypot(...point.map((value, axis) => value - centre[axis])) / radius) ** 4));
const head = (point) =>
  60 * blob(point, [0, 0, 0], 20) + 90 * blob(point, [8, 4, -3], 7) - 50 * blob(point, [-6, -7, 6], 6);
const toRas = ([x, y, z]) => [-x, -y, z];
const open = (...words: string[]) => chainFor(words, template, reference);
const mapped = async (...words: string[]) => mapThroughChain((await open(...words)).chain, [POINT])[0];

/** A NIfTI image of vectors, whose header is then changed. */
async function vectors(name: string, vectorAt, edit: (bytes: Buffer) => unknown = () => {}) {
  await writeField(
    file(name),
    fieldFromMap(grid, (point) => add(point, vectorAt(point))),
  );
  const bytes = readFileSync(file(name));
  const changed = edit(bytes);
  return put(name, Buffer.isBuffer(changed) ? changed : bytes);
}

beforeAll(async () => {
  await writeImage(template, imageFromFunction(templateGrid, head));
  await writeImage(
    reference,
    imageFromFunction(grid, (point) => head(applyAffine(MAP, point))),
  );
  const sides = [await sideAt(reference), await sideAt(template)];
  for (const format of ['fsl', 'niftyreg', 'lta', 'afni']) put(format, encodeMatrix(format, MAP, ...sides).text);
});

describe('a bare matrix', () => {
  test.each(['fsl', 'niftyreg'])(
    'of %s is refused with the reading that fits, and read with its prefix',
    async (program) => {
      await expect(open(file(program))).rejects.toThrow(`match best through ${program}:${file(program)}.`);
      expect(largestDifference(await mapped(`${program}:${file(program)}`), applyAffine(MAP, POINT))).toBeLessThan(
        1e-9,
      );
    },
  );

  test("of FLIRT's needs the image between it and any transform but another of FLIRT's", async () => {
    const there = `fsl:${file('fsl')}`;
    expect(largestDifference(await mapped(there, `[${there},1]`, there), applyAffine(MAP, POINT))).toBeLessThan(1e-9);
    await expect(open(there, file('lta'))).rejects.toThrow(/means nothing without its two images/);
  });

  test('may have hexadecimal fractions', async () => {
    const path = put('hex', '0x1p+0 0 0 0x1.8p+1\n0 1 0 -0x1p-1\n0 0 1 0\n0 0 0 1\n');
    expect(await mapped(`niftyreg:${path}`)).toEqual([2, -3.5, 7]);
  });
});

test.each([
  ['rows.1D', '1 0 0 0 0 1 0 0 0 0 1 0\n'.repeat(2), /holds 2 matrices/],
  ['param.1D', `# 3dAllineate parameters:\n${'1 '.repeat(12)}`, /3dAllineate's parameters/],
  ['perspective', '1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 1 1\n', /not affine/],
  ['type.lta', 'type = 21\nnxforms = 1\n1 4 4\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n', /LTA of type 21/],
  ['voxels.lta', 'type = 0\nnxforms = 1\n1 4 4\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n', /lacks the geometry/],
  ['long', `${'1 0 0 0 0 1 0 0 0 0 1 0\n'.repeat(50_000)}`, /limit for a file of one matrix/],
])('%s is refused by name', (name, text, cause) => expect(open(put(name, text))).rejects.toThrow(cause));

test('an LTA for the images the other way round says so', async () => {
  expect((await chainFor(file('lta'), reference, template)).warnings).toEqual([
    expect.stringContaining('give its inverse'),
  ]);
  expect((await chainFor(`[${file('lta')},1]`, reference, template)).warnings).toEqual([]);
});

describe('an image of vectors', () => {
  test("that holds SPM's positions needs its prefix, whatever its header says, and may be undefined in part", async () => {
    const path = await vectors('field.nii', (point) =>
      point[0] > 20 ? [NaN, NaN, NaN] : toRas(applyAffine(MAP, point)),
    );
    await expect(open(path)).rejects.toThrow(`Give it as spm:${path}`);
    const { chain, warnings } = await open(`spm:${path}`);
    for (const point of [POINT, [26, 0, 0], [60, 0, 0]])
      expect(largestDifference(mapThroughChain(chain, [point])[0], applyAffine(MAP, point))).toBeLessThan(1e-4);
    expect(warnings).toEqual([expect.stringContaining('undefined at 15%')]);
  });

  test("that holds ITK's displacements is not taken for positions, even for a half turn", async () => {
    const path = await vectors('turn.nii', ([x, y]) => [-2 * x, -2 * y, 0]);
    expect(largestDifference(await mapped(path), toRas(POINT))).toBeLessThan(1e-4);
    await expect(open(`spm:${await vectors('shift.nii', () => SHIFT)}`)).rejects.toThrow(/does not hold positions/);
  });

  test.each([
    ['flow.nii', (bytes) => bytes.write('Flow Field\0', 148), /flow field of SPM's Dartel/],
    ['fnirt.nii', (bytes) => bytes.writeInt16LE(2006, 68), /FNIRT/],
    ['times.nii', (bytes) => (bytes.writeInt16LE(2, 48), Buffer.concat([bytes, bytes.subarray(352)])), /2 time points/],
  ])('%s is refused by name', async (name, edit, cause) => {
    await expect(open(await vectors(name, () => SHIFT, edit))).rejects.toThrow(cause);
  });

  test("of NiftyReg's is in RAS, by either file of a pair", async () => {
    const bytes = readFileSync(await vectors('single.nii', () => toRas(SHIFT)));
    bytes.write('NREG_TRANS', 328);
    bytes.writeFloatLE(1, 56);
    bytes.writeFloatLE(0, 108);
    bytes.write('ni1', 344);
    for (const path of [put('pair.hdr', bytes.subarray(0, 352)), put('pair.img', bytes.subarray(352))])
      expect(await mapped(path)).toEqual(add(POINT, SHIFT));
  });

  test('in a NRRD that is not in LPS is read in its own space, with a warning', async () => {
    const header =
      'NRRD0005\ntype: float\ndimension: 4\nspace: right-anterior-superior\nsizes: 3 2 2 2\nencoding: raw\nendian: little\n' +
      'space directions: none (20,0,0) (0,20,0) (0,0,20)\nkinds: vector domain domain domain\nspace origin: (-10,-10,-10)\n\n';
    const values = Float32Array.from(new Array(8).fill(toRas(SHIFT)).flat());
    const path = put('ras.nrrd', Buffer.concat([Buffer.from(header), Buffer.from(values.buffer)]));
    expect(await mapped(path)).toEqual(add(POINT, SHIFT));
    expect((await open(path)).warnings).toEqual([expect.stringContaining('ANTs and ITK take them for LPS')]);
  });
});

test('the content tells a transform from an image, and whose it is', async () => {
  const paths = [
    template,
    put('prose', 'Dear reader'),
    ...['fsl', 'lta', 'afni'].map(file),
    await vectors('any.nii', () => SHIFT),
  ];
  expect(await Promise.all(paths.map((path) => transformFormatOf(path)))).toEqual([
    undefined,
    undefined,
    'bare matrix',
    'FreeSurfer',
    'AFNI',
    'displacement field',
  ]);
});

describe('the commands', () => {
  const pair = ['--template', template, '--reference', reference];
  const run = (...args) => mongeregOk(...args, '--force');
  const table = put('points.csv', `x,y,z\n${POINT}\n`);
  const pointThrough = (...args) => {
    run('points', ...args, table, '--from', 'reference', '--out', file('out.csv'));
    return readFileSync(file('out.csv'), 'utf8').trim().split('\n')[1].split(',').map(Number);
  };

  test('a mirror that is saved as a matrix is a whole result, without a fold, also as a zip file', async () => {
    const mirror = { ...MAP, matrix: timesMatrix(MAP.matrix, diagonal([-1, 1, 1])) };
    put('mirror.lta', encodeMatrix('lta', mirror, await sideAt(reference), await sideAt(template)).text);
    const out = file('matrix');
    run('compose', file('mirror.lta'), ...pair, '--save', 'matrix', '--out', out, '--threads', 1);
    expect(readdirSync(out)).toEqual(['matrix.tfm', 'result.json']);
    expect(statSync(join(out, 'result.json')).size).toBeLessThan(8000);
    expect((await readResult(out)).summary.foldedShare).toBe(0);
    const zip = put(
      'result.zip',
      zipSync(Object.fromEntries(readdirSync(out).map((name) => [`result/${name}`, readFileSync(join(out, name))]))),
    );
    run('export', zip, '--format', 'afni', '--out', file('mirror.aff12.1D'));
    for (const path of [zip, join(out, 'matrix.tfm'), file('mirror.aff12.1D')])
      expect(largestDifference(await mapped(path), applyAffine(mirror, POINT))).toBeLessThan(1e-9);
    run('apply', zip, template, '--conserve-mass', '--out', file('mirrored.nii'), '--threads', 1);
    const expected = imageFromFunction(grid, (point) => head(applyAffine(mirror, point)));
    const errors = (await readImage(file('mirrored.nii'))).data.map((value, at) => Math.abs(value - expected.data[at]));
    expect(errors.reduce((sum, error) => sum + error) / expected.data.reduce((sum, value) => sum + value)).toBeLessThan(
      0.1,
    );
  });

  test('a folder keeps a B-spline, which is exact between the voxels', async () => {
    const controls = Array.from({ length: 3 * 12 ** 3 }, (_, at) => 2 * Math.sin(at ** 2));
    const spline = put(
      'spline.tfm',
      `Transform: BSplineTransform_double_3_3\nFixedParameters: 12 12 12 -44 -44 -44 8 8 8 1 0 0 0 1 0 0 0 1\nParameters: ${controls.join(' ')}\n`,
    );
    run(
      'compose',
      spline,
      file('lta'),
      ...pair,
      '--no-check',
      '--save',
      'chain',
      '--out',
      file('chain'),
      '--threads',
      1,
    );
    const [point] = toTemplate(await (await readResult(file('chain'))).transform(), [POINT]);
    expect(largestDifference(point, await mapped(spline, file('lta')))).toBeLessThan(1e-6);
    expectRefusal(mongereg('export', file('chain'), '--format', 'fsl', '--out', file('no.mat')), /only a matrix/);
  });

  test("apply and points take other programs' files, and ask for an image only where they need it", async () => {
    expect(largestDifference(pointThrough(file('afni'), `[${file('lta')},1]`), POINT)).toBeLessThan(1e-4);
    run('apply', file('lta'), template, '--out', file('moved.nii'), '--threads', 1);
    const [moved, wanted] = [await readImage(file('moved.nii')), await readImage(reference)];
    expect(largestDifference(moved.data, wanted.data)).toBeLessThan(20);
    expectRefusal(mongereg('apply', file('afni'), template, '--out', file('no.nii')), /Add --reference/);
    const indices = put('indices.pts', 'index\n1\n1 2 3\n');
    expectRefusal(
      mongereg('points', file('afni'), indices, '--from', 'reference', '--out', file('no.csv')),
      /Add --reference/,
    );
  });

  test('an image in metres is refused with both sizes', async () => {
    await writeImage(file('metres.nii'), imageFromFunction({ ...grid, spacing: [0.003, 0.003, 0.003] }, head));
    expectRefusal(
      mongereg('apply', file('lta'), file('metres.nii'), ...pair, '--out', file('no.nii')),
      /0.06 × 0.066 × 0.054 mm, and the template 72 × 72 × 66 mm/,
    );
  });
});
