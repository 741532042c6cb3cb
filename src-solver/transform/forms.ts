// Every map that the kernels evaluate is linear in a voxel's index and in its displacement.
import { type Grid, size3 } from '../image/grid.js';
import { type Affine, type Matrix, subtract } from '../image/matrix.js';
import type { Scope } from '../kernels/memory.js';
import { type RowRange, overRows, threadCount } from '../kernels/runtime.js';

/** For each output: three factors of the index, a constant, and three factors of the displacement. */
export const FORM_LENGTH = 7;

/** ofIndex(index) + ofDisplacement · d, as the kernels read it. */
export function linearForms(scope: Scope, ofIndex: Affine, ofDisplacement?: Matrix): Float64Array {
  const forms = scope.f64(3 * FORM_LENGTH);
  for (const [axis, row] of ofIndex.matrix.entries()) {
    forms.set(row, axis * FORM_LENGTH);
    forms.set([ofIndex.offset[axis], ...(ofDisplacement?.[axis] ?? [])], axis * FORM_LENGTH + 3);
  }
  return forms;
}

export function subtractAffine(a: Affine, b: Affine): Affine {
  return { matrix: a.matrix.map((row, axis) => subtract(row, b.matrix[axis])), offset: subtract(a.offset, b.offset) };
}

export type ComponentArguments = Record<'dx' | 'dy' | 'dz', Float32Array | undefined>;

export function componentArguments([dx, dy, dz]: readonly Float32Array[]): ComponentArguments {
  return { dx, dy, dz };
}

export function copyComponents(scope: Scope, components: readonly Float32Array[] = []): ComponentArguments {
  return componentArguments(components.map((values) => scope.f32Of(values)));
}

export function sidesOf(grid: Grid): Record<'width' | 'height' | 'depth', number> {
  const [width, height, depth] = size3(grid);
  return { width, height, depth };
}

/** The same for the grid that a kernel reads from. */
export function sourceSides(grid: Grid): Record<'inWidth' | 'inHeight' | 'inDepth', number> {
  const [inWidth, inHeight, inDepth] = size3(grid);
  return { inWidth, inHeight, inDepth };
}

export function overGrid(grid: Grid, nanosecondsPerVoxel: number): RowRange {
  const [width, height, depth] = size3(grid);
  return overRows(height * depth, width * nanosecondsPerVoxel);
}

/** Room for each thread to evaluate the three forms along a row. */
export function rowScratch(scope: Scope, grid: Grid): Float32Array {
  return scope.f32(threadCount() * 3 * (grid.size[0] + 16));
}
