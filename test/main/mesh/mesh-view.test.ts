import { expect, it } from 'vitest';
import { meshCaution } from '../../../src-main/mesh/image-mesh.js';
import { adaptiveMeshFile } from '../../../src-main/mesh/mesh-file.js';
import { adaptiveMeshView } from '../../../src-main/mesh/mesh-view.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';

const volume = {
  ...imageFromFunction(createGrid([16, 16, 8]), ([x, , z]) => (x < 8 === z < 4 ? 3 : 1)),
  name: '<b>.nii',
};

it('draws the mesh of the slice that is shown', async () => {
  const middleLine = async (z) => {
    const view = await adaptiveMeshView(volume, { cells: 2, density: 'raw', through: [0, 0, z] });
    expect(view.legend.note).toMatch(/^2 × 2 cells/);
    return Number(/L([\d.]+) /.exec(view.shapes[0].path)[1]);
  };
  expect(await middleLine(1)).toBeCloseTo(16 / 3, 1);
  expect(await middleLine(6)).toBeCloseTo(32 / 3, 1);
});

it('solves again only when the slice or a setting has changed', async () => {
  const image = { ...volume };
  const isSolved = async (change, from = image) => {
    let solved = false;
    const request = { cells: 2, density: 'bright', floor: 0.5, through: [0, 0, 1], ...change };
    await adaptiveMeshView(from, request, { checkpoint: async () => void (solved = true) });
    return solved;
  };
  for (const change of [{}, { cells: 3 }, { floor: 0.6 }, { density: 'raw' }, { through: [0, 0, 6] }]) {
    expect([await isSolved(change), await isSolved(change)]).toEqual([true, false]);
  }
  expect([await isSolved({}), await isSolved({}, { ...image })]).toEqual([false, true]);
});

it('exports the whole volume as VTK, and its name as text', async () => {
  expect(await adaptiveMeshFile(volume, { cells: 4 }, 'vtk')).toContain('DIMENSIONS 5 5 3');
  const svg = await adaptiveMeshFile(volume, { cells: 4 }, 'svg');
  expect(svg).toContain('<svg');
  expect(svg).not.toContain('<b>');
});

it('cautions about unequal cells', () => {
  expect(meshCaution({ masses: Float64Array.of(1.01, 0.99) })).toBeUndefined();
  expect(meshCaution({ masses: Float64Array.of(1.2, 0.8, 1) })).toMatch(/^2 of 3 cells/);
});
