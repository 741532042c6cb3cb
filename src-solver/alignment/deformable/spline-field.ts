import { type Grid, voxelCount } from '../../image/grid.js';
import { type Affine, product } from '../../image/matrix.js';
import { type Scope, withScope } from '../../kernels/memory.js';
import { composeAffineAfter } from '../../transform/field.js';
import type { DisplacementField } from '../../transform/transform.js';
import { type CosineModes, cosineBands, splineBands } from './control-grid.js';
import { layoutOf } from '../pyramid/level.js';
import { separable } from '../pyramid/separable.js';

/** u on a level of the reference, as a `Metric` takes it. */
export function displacementOn(scope: Scope, grid: Grid, { controlGrid, amplitudes }: CosineModes): Float32Array {
  const { size, voxels } = layoutOf(grid);
  const [nodes, displacement] = [scope.f32(amplitudes.length), scope.f32(size.length * voxels)];
  separable(scope, cosineBands(controlGrid), size.length)(scope.f32From(amplitudes), nodes);
  separable(scope, splineBands(controlGrid, grid, size), size.length)(nodes, displacement);
  return displacement;
}

/** φ on any level of the reference. */
export function fieldOf({ controlGrid, amplitudes }: CosineModes, affine: Affine, grid: Grid): DisplacementField {
  const dimensions = grid.size.length;
  const [terms, voxels] = [product(controlGrid.size), voxelCount(grid)];
  return withScope((scope) => {
    const [nodes, values] = [scope.f32(terms), scope.f32(dimensions * voxels)];
    const [toNodes, toVoxels] = [
      separable(scope, cosineBands(controlGrid)),
      separable(scope, splineBands(controlGrid, grid)),
    ];
    const components = grid.direction.map((row, world) => {
      const turned = scope.f32(terms);
      for (const [axis, cosine] of row.entries()) {
        for (let term = 0; term < terms; term++) turned[term] += cosine * amplitudes[axis * terms + term];
      }
      const component = values.subarray(world * voxels, (world + 1) * voxels);
      toNodes(turned, nodes);
      toVoxels(nodes, component);
      return component;
    });
    return composeAffineAfter(affine, { grid, components });
  });
}
