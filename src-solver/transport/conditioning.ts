// What is done to a density on the solver's box before the solve.
import { size3 } from '../image/grid.js';
import { product } from '../image/matrix.js';
import { kernels } from '../kernels/generated/transport.js';
import { withScope } from '../kernels/memory.js';
import { overRows } from '../kernels/runtime.js';
import type { Scheme } from './equation.js';
import { type Level, insideIndex, surround } from './levels.js';

const STEEPEST_RATIO = 1.8;
const ROUNDS = 7;
/** Low enough not to overshoot with six neighbours. The same in 2D, so that an extruded image is treated alike. */
const RATE = 1 / (STEEPEST_RATIO + 6);

type Box = Pick<Level, 'size' | 'mirrored'>;

/** mass · factor + floor, not yet computed. */
export interface Density {
  mass: Float32Array;
  factor: number;
  floor: number;
}

export function writeDensity({ mass, factor, floor }: Density, out: Float32Array): Float32Array {
  for (let voxel = 0; voxel < out.length; voxel++) out[voxel] = mass[voxel] * factor + floor;
  return out;
}

/**
 * Lets mass run down the steepest edges, where neighbours differ by more than a fixed ratio; the rest is untouched.
 * A step from tissue to the floor within one voxel gives the residual local minima, and costs several times the steps.
 */
export function softened(density: Density, box: Box): Float32Array {
  const [nx, ny, nz] = size3(box);

  return withScope((scope) => {
    const [from, to] = [
      scope.f32(product(box.size.map((length) => length + 2))),
      writeDensity(density, scope.f32(nx * ny * nz)),
    ];
    for (let round = 0; round < ROUNDS; round++) {
      surround(to, box, from);
      kernels.soften(overRows(ny * nz, 2 * nx), from, to, nx, ny, nz, STEEPEST_RATIO, RATE);
    }
    return to.slice();
  });
}

/** Undoes, to second order, the slight smoothing with which the scheme reads a density. */
export function sharpened(density: Density, { size, mirrored }: Box, scheme: Scheme): Float32Array {
  const source = writeDensity(density, new Float32Array(density.mass.length));
  const values = source.slice();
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
