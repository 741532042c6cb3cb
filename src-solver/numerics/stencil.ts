// A bordered operator on a lattice. kernels/assembly/stencil.ts describes how the stencil is stored.
import type { Scope } from '../kernels/memory.js';
import { factorDense } from './dense.js';
import type { Lattice } from './lattice.js';

const HEADER_BYTES = 32;

/** (x, scalar) ↦ A x + scalar · border. Constants are in the null space of A, and the border makes up for that. */
export interface BorderedStencil {
  readonly lattice: Lattice;
  readonly stencil: Uint8Array;
  readonly border: Float32Array;
  /** This multiple of the border is added to the diagonal of A. */
  readonly reaction: number;
}

function blockBytes(lattice: Lattice): number {
  return HEADER_BYTES + 8 * 3 ** lattice.size.length;
}

export function allocateStencil(scope: Scope, lattice: Lattice): Uint8Array {
  return scope.unsetBytes(lattice.rowCount * Math.ceil(lattice.size[0] / 4) * blockBytes(lattice));
}

/** The matrix with the border as its last column, and a last row that asks for a zero mean. */
function denseMatrix({ lattice, stencil, border, reaction }: BorderedStencil): Float64Array {
  const [nx, ny, nz = 1] = lattice.size;
  const order = lattice.count + 1;
  const matrix = new Float64Array(order * order).fill(1, order * lattice.count, order * order - 1);
  const bytes = new DataView(stencil.buffer, stencil.byteOffset);
  const points = 3 ** lattice.size.length;
  for (let voxel = 0; voxel < lattice.count; voxel++) {
    const x = voxel % nx;
    const row = (voxel - x) / nx;
    const block = (row * Math.ceil(nx / 4) + (x >> 2)) * blockBytes(lattice);
    const unit = bytes.getFloat32(block + 4 * (x % 4), true);
    for (let k = 0; k < points; k++) {
      const coupling = unit * bytes.getInt16(block + HEADER_BYTES + 8 * k + 2 * (x % 4), true);
      const y = (row + ny + (Math.floor(k / 3) % 3) - 1) % ny;
      const z = (Math.floor(row / ny) + nz + Math.floor(k / 9) - 1) % nz;
      matrix[voxel * order + (z * ny + y) * nx + ((x + nx + (k % 3) - 1) % nx)] -= coupling;
      matrix[voxel * order + voxel] += coupling;
    }
    matrix[voxel * order + lattice.count] = border[lattice.place(voxel)];
    matrix[voxel * order + voxel] += reaction * border[lattice.place(voxel)];
  }
  return matrix;
}

/** A direct solver for a lattice of a few dozen points. It writes x and returns the scalar. */
export function directSolver(operator: BorderedStencil): (b: Float32Array, x: Float32Array) => number {
  const { lattice } = operator;
  const places = Array.from({ length: lattice.count }, (_, voxel) => lattice.place(voxel));
  const solve = factorDense(denseMatrix(operator), lattice.count + 1);
  const [nx] = lattice.size;
  return (b, x) => {
    const solution = solve([...places.map((place) => b[place]), 0]);
    places.forEach((place, voxel) => (x[place] = solution[voxel]));
    for (let row = 0; row < lattice.rowCount; row++) {
      const first = lattice.rowStart(row);
      x[first - 1] = x[first + nx - 1];
      x[first + nx] = x[first];
    }
    return solution[lattice.count];
  };
}
