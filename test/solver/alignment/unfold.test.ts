import { describe, expect, it } from 'vitest';
import { createGrid } from '../../../src-solver/image/grid.js';
import { translationAffine } from '../../../src-solver/image/matrix.js';
import { createControlGrid, refineModes, modesNear } from '../../../src-solver/alignment/deformable/control-grid.js';
import { fieldOf } from '../../../src-solver/alignment/deformable/spline-field.js';
import { unfold } from '../../../src-solver/alignment/deformable/unfold.js';
import { jacobianOf } from '../../../src-solver/transform/field.js';
import type { DisplacementField } from '../../../src-solver/transform/transform.js';

const grid = createGrid([64, 64]);
const controlGrid = createControlGrid(grid, 2);
const affine = translationAffine([0, 0]);
const leastJacobian = (field: DisplacementField) => Math.min(...jacobianOf(field).data);

describe('a deformation that folds', () => {
  it('is opened where it folds, and left alone elsewhere', async () => {
    const shifts = new Float32Array(2 * 16 * 16).fill(1);
    shifts[4 * 16 + 4] = 14;
    const modes = modesNear(controlGrid, { size: [16, 16], span: [16, 16], shifts });
    expect(leastJacobian(fieldOf(modes, affine, grid))).toBeLessThan(0);
    const { field, retreated } = await unfold(modes, affine, grid, {});
    expect(leastJacobian(field)).toBeGreaterThan(0.02);
    expect(retreated).toBe(false);
    expect(field.components[0][50 * 64 + 50]).toBeCloseTo(1, 3);
    expect(field.components[0][17 * 64 + 17]).toBeGreaterThan(3);
  });

  it('is scaled back, no further than needed, if it is beyond repair', async () => {
    const modes = refineModes(controlGrid);
    modes.amplitudes[1] = 3000;
    const { field, retreated } = await unfold(modes, affine, grid, {});
    expect(leastJacobian(field)).toBeGreaterThan(0);
    expect(leastJacobian(field)).toBeLessThan(0.15);
    expect(retreated).toBe(true);
  });
});
