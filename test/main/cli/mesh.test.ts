import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { writeImage } from '../../../src-main/io/write-image.js';
import { massErrors, quadrilaterals, tangledCount } from '../../../src-main/verify/measure/mesh-audit.js';
import { centredSquare, ringDensity } from '../../../src-main/verify/examples/transport.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { expectRefusal, mongereg, mongeregOk } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';

const folder = scratchFolder();
const file = (name) => join(folder, name);

beforeAll(async () => {
  await writeImage(file('ring.nii'), imageFromFunction(centredSquare(256), ringDensity(10)));
  await writeImage(
    file('volume.nii'),
    imageFromFunction(createGrid([8, 8, 8]), ([x]) => x),
  );
});

it('writes VTK whose cells hold equal mass', () => {
  mongeregOk('mesh', file('ring.nii'), '--cells', 20, '--density', 'raw', '--out', file('ring.vtk'));
  const text = readFileSync(file('ring.vtk'), 'utf8');
  expect(text).toMatch(/DIMENSIONS 21 21 1\n[^]*CELL_DATA 400\n/);
  const lines = /POINTS 441 double\n([^A-Z]*)/.exec(text)[1].trim().split('\n');
  const points = Float64Array.from(
    lines.flatMap((line) => line.split(' ').slice(0, 2)),
    Number,
  );
  const quads = quadrilaterals({ size: [21, 21], points });
  expect(tangledCount(quads)).toBe(0);
  expect(Math.max(...massErrors(quads, ringDensity(10)).map(Math.abs))).toBeLessThan(0.03);
});

it('writes SVG, and replaces it only when forced', () => {
  const words = ['mesh', file('volume.nii'), '--slice', 3, '--cells', 4, '--out', file('slice.svg'), '--quiet'];
  expect(mongeregOk(...words).stderr).toBe('');
  expect(readFileSync(file('slice.svg'), 'utf8').match(/M[-\d]/g)).toHaveLength(10);
  expectRefusal(mongereg(...words), /--force/);
});

it.each([
  ['volume.nii', 4, 'no.svg', /volume.nii is a volume/],
  ['volume.nii', 100, 'no.vtk', /limit/],
  ['ring.nii', 0, 'no.vtk', /--cells/],
  ['ring.nii', 4, 'no.txt', /no.txt must end in/],
])('refuses %s with %i cells into %s', (source, cells, target, message) => {
  expectRefusal(mongereg('mesh', file(source), '--cells', cells, '--out', file(target)), message);
  expect(existsSync(file(target))).toBe(false);
});
