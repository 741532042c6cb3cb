// What is done to a density on the solver's box before the solve.
import { size3 } from '../../image/grid.js';
import { product } from '../../image/matrix.js';
import { ramp } from '../../image/values.js';
import { kernels } from '../../kernels/generated/transport.js';
import { type Scope, withScope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import type { Scheme } from './equation.js';
import { type DensityPair, insideIndex, surround } from './levels.js';

const STEEPEST_RATIO = 1.8;
const ROUNDS = 7;
/** Low enough not to overshoot with six neighbours. The same in 2D, so that an extruded image is treated alike. */
const RATE = 1 / (STEEPEST_RATIO + 6);

type Box = Pick<DensityPair, 'size' | 'mirrored'>;

/** mass · factor + floor, not yet computed. The mass is in kernel memory. */
export interface Density {
  mass: Float32Array;
  factor: number;
  floor: number;
}

export function densityValues(scope: Scope, { mass, factor, floor }: Density): Float32Array {
  return ramp(scope.f32(mass.length), mass, factor, floor);
}

/**
 * Lets mass run down the steepest edges, where neighbours differ by more than a fixed ratio; the rest is untouched.
 * A step from tissue to the floor within one voxel gives the residual local minima, and costs several times the steps.
 */
export function softened(scope: Scope, density: Density, box: Box): Float32Array {
  const [nx, ny, nz] = size3(box);
  const values = densityValues(scope, density);
  withScope((inner) => {
    const before = inner.f32(product(box.size.map((length) => length + 2)));
    for (let round = 0; round < ROUNDS; round++) {
      surround(values, box, before);
      kernels.soften(overRows(ny * nz, 2 * nx), {
        from: before,
        to: values,
        nx,
        ny,
        nz,
        ratio: STEEPEST_RATIO,
        rate: RATE,
      });
    }
  });
  return values;
}

/** Undoes, to second order, the slight smoothing with which the scheme reads a density. */
export function sharpened(scope: Scope, density: Density, { size, mirrored }: Box, scheme: Scheme): Float32Array {
  const values = densityValues(scope, density);
  const source = values.slice();
  const amount = scheme === 'accurate' ? 1 / 4 : 1 / 8;
  size.forEach((length, axis) => {
    const step = product(size.slice(0, axis));
    const [first, last] = [-1, length].map((index) => insideIndex(index, length, mirrored));
    for (let voxel = 0; voxel < values.length; voxel++) {
      const index = Math.floor(voxel / step) % length;
      const before = source[voxel + step * (index > 0 ? -1 : first)];
      const after = source[voxel + step * (index < length - 1 ? 1 : last - index)];
      values[voxel] -= amount * (before + after - 2 * source[voxel]);
    }
  });
  for (let voxel = 0; voxel < values.length; voxel++) values[voxel] = Math.max(values[voxel], source[voxel] / 2);
  return values;
}
