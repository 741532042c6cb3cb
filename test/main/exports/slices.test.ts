// A slice of the patient keeps its place in results, points and masks.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { applyToPoints as applyToTable } from '../../../src-main/exports/apply-points.js';
import { gridFrom, placementOf } from '../../../src-main/io/stored/geometry.js';
import {
  applyToPoints,
  exportResult,
  readImage,
  readResult,
  register,
  writeImage,
  writeResult,
} from '../../../src-main/library/index.js';
import { readOverlay } from '../../../src-main/jobs/file-opener.js';
import { asHeld } from '../../../src-main/library/whole-maps.js';
import { createGrid, indexToWorld } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { applyAffine, scale } from '../../../src-solver/image/matrix.js';
import { dropPoint, liftPoint } from '../../../src-solver/image/plane.js';
import { scratchFolder } from '../../support/data.js';
import { rotation } from '../../support/geometry.js';
import { runPeer } from '../../support/peers.js';
import { expectClose } from '../io/peers.js';

const folder = scratchFolder();
const file = (name: string) => join(folder, name);

test('any slice gives back the placement that it was made from', () =>
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: 0, max: 628 }), { minLength: 3, maxLength: 3 }),
      fc.constantFrom(-3, 2),
      (angles, thickness) => {
        const steps = rotation(scale(angles, 0.01)).map((axis, at) => scale(axis, [0.5, 2, thickness][at]));
        const grid = gridFrom([8, 6, 1], { steps, origin: [10, -20, 30] });
        const again = placementOf(grid);
        expectClose([...again.steps.flat(), ...again.origin], [...steps.flat(), 10, -20, 30], 1e-9);
        const { point, height } = dropPoint(grid, liftPoint(grid, [3, 4], 5));
        expectClose([...point, height], [3, 4, 5], 1e-9);
      },
    ),
    { seed: 1 },
  ));

describe('coronal slices 12 and 15 of two volumes', async () => {
  // Slice j lies at y = 2j − 20. The template's blob lies 4 mm to the left of the reference's, and 2 mm higher.
  const grid = createGrid([40, 20, 32], { spacing: [1, 2, 1], origin: [-20, -20, 100] });
  const blob = (left: number, top: number) =>
    imageFromFunction(grid, ([x, , z]) => 100 * Math.exp(-((x - left) ** 2 / 30 + (z - top) ** 2 / 15)));
  await writeImage(file('template.nii'), blob(3, 117));
  await writeImage(file('reference.nii'), blob(-1, 115));
  const slice = { axis: 1, index: 12 };
  const template = await readImage(file('template.nii'), { slice: { axis: 1, index: 15 } });
  const reference = await readImage(file('reference.nii'), { slice });
  await writeResult(file('result'), await register(template, reference, { method: 'rigid' }), {
    save: ['displacement', 'inverse-displacement', 'warped', 'jacobian'],
  });
  const result = await readResult(file('result'));

  async function mapped(name: string, text: string, out: string, from: 'template' | 'reference' = 'reference') {
    writeFileSync(file(name), text);
    const warnings = await applyToTable(asHeld(result).transform, { table: file(name), from, out: file(out) });
    const last = readFileSync(file(out), 'utf8').trim().split('\n').at(-1)!;
    return { numbers: last.split(/[, ]/).map(Number), warnings };
  }

  test('give files that nibabel lays over those slices', () => {
    const script = `import json, nibabel, sys
print(json.dumps([[*image.shape[:3], *(image.affine @ [39, 31, 0, 1])[:3]] for image in map(nibabel.load, sys.argv[1:])]))`;
    const names = ['warped', 'jacobian', 'displacement', 'inverse-displacement'];
    const corners = runPeer('/usr/bin/python3', '-c', script, ...names.map((name) => file(`result/${name}.nii.gz`)));
    expect(JSON.parse(corners)).toEqual([4, 4, 4, 10].map((y) => [40, 32, 1, -19, -y, 131]));
  });

  test.each(['nii', 'nrrd', 'mha'])('keep their plane in .%s', async (ending) => {
    await writeImage(file(`copy.${ending}`), reference);
    expect((await readImage(file(`copy.${ending}`))).grid).toEqual(reference.grid);
  });

  test('take and return points in 3D', async () => {
    const fcsv = '# Markups fiducial file version = 4.11\n# CoordinateSystem = RAS\n1,1,-4,115,0,0,0,1,1,1,0,a,,\n';
    const { numbers, warnings } = await mapped('in.fcsv', fcsv, 'out.fcsv');
    expectClose(numbers.slice(1, 4), [-3, -10, 117], 0.05);
    expect(warnings).toEqual([]);
    expectClose((await mapped('in.csv', 'x,y,z\n3,10,117\n', 'out.csv', 'template')).numbers, [-1, 4, 115], 0.05);
    expectClose((await mapped('in.csv', 'x (px),y (px),z (px)\n19,15,7\n', 'out.pts')).numbers, [3, 10, 117], 0.05);
    expectClose(applyToPoints(result, [[-1, 4.5, 115]], 'reference')[0], [3, 10.5, 117], 0.05);
  });

  test('take points in their own two coordinates too, and give 3D Slicer three', async () => {
    expectClose((await mapped('in.csv', 'x,y\n-1,-115\n', 'out.csv')).numbers, [3, -117], 0.05);
    expectClose((await mapped('in.csv', 'x,y\n-1,-115\n', 'out.fcsv')).numbers.slice(1, 4), [3, 10, 117], 0.05);
  });

  test('warn of a point that lies off the slice', async () =>
    expect((await mapped('in.csv', 'x,y,z\n-1,11,115\n', 'out.csv')).warnings).toEqual([
      expect.stringMatching(/off the slice, by up to 7 mm/),
    ]));

  test('give a table and a mesh in 3D', async () => {
    await exportResult(file('field.csv'), result, { format: 'csv' });
    const [header, ...rows] = readFileSync(file('field.csv'), 'utf8').split('\n');
    expect(header).toBe('x,y,z,dx,dy,dz,jacobian');
    expectClose(rows[15 * 40 + 19].split(',').map(Number), [-1, 4, 115, 4, 6, 2, 1], 0.05);
    await exportResult(file('mesh.vtk'), result, { format: 'mesh-vtk' });
    expect(readFileSync(file('mesh.vtk'), 'utf8')).toMatch(/POINTS \d+ double\n(\S+ 4 1?\d\d(\.\d+)?\n)+POINT_DATA/);
  });

  test('cut a mask on another grid by its place', async () => {
    const cropped = createGrid([10, 4, 10], { spacing: [1, 2, 1], origin: [-5, 2, 110] });
    await writeImage(
      file('mask.nii'),
      imageFromFunction(cropped, ([x, y]) => Number(y === 4 && x < 0)),
    );
    const mask = (await readOverlay({ path: file('mask.nii'), as: 'mask' }, reference, { slice }))!.image;
    expect(mask.data.reduce((sum, value) => sum + value)).toBe(50);
    const first = mask.data.indexOf(1);
    const point = applyAffine(indexToWorld(mask.grid), [first % 40, Math.floor(first / 40)]);
    expect(liftPoint(mask.grid, point)).toEqual([-5, 4, 110]);
  });
});
