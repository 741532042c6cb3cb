// A fitted deformation as the B-spline and the matrix that it is, for any grid or point.
import { type Grid, indexToWorld, size3 } from '../../image/grid.js';
import { type Affine, applyAffine, product, timesVector } from '../../image/matrix.js';
import { withScope } from '../../kernels/memory.js';
import { type Chain, affineChain } from '../../transform/chain.js';
import { separable } from '../pyramid/separable.js';
import { type ControlGrid, type CosineModes, cosineBands } from './control-grid.js';

/** Nodes beyond each wall of the box, which a cubic spline needs to reach the wall. */
const MIRRORED = 2;

/** A grid with the box's centre and axes. */
function centredGrid({ over }: ControlGrid, size: number[], spacing: number[]): Grid {
  const corner = size.map(
    (count, axis) => (over.size[axis] - 1 - ((count - 1) * spacing[axis]) / over.spacing[axis]) / 2,
  );
  return { size, spacing, direction: over.direction, origin: applyAffine(indexToWorld(over), corner) };
}

/** Along each world axis, with the mirrored nodes. */
function coefficientsOn(grid: Grid, { controlGrid, amplitudes }: CosineModes): Float32Array[] {
  const { size } = controlGrid;
  const [[width, height, depth], count] = [size3(grid), product(size)];
  const inside = (padded: number, axis: number): number => {
    const node = padded - MIRRORED;
    return axis < size.length ? Math.min(Math.max(node, -1 - node), 2 * size[axis] - 1 - node) : 0;
  };
  return withScope((scope) => {
    const nodes = scope.f32(amplitudes.length);
    separable(scope, cosineBands(controlGrid), size.length)(scope.f32From(amplitudes), nodes);
    const components = size.map(() => new Float32Array(width * height * depth));
    for (let at = 0; at < components[0].length; at++) {
      const [x, y, z] = [at % width, Math.floor(at / width) % height, Math.floor(at / (width * height))].map(inside);
      const own = size.map((_, axis) => nodes[axis * count + (z * size[1] + y) * size[0] + x]);
      timesVector(grid.direction, own).forEach((value, world) => (components[world][at] = value));
    }
    return components;
  });
}

/** Beyond its box the deformation keeps the value that it has at the wall. */
export function splineChain(modes: CosineModes, affine: Affine): Chain {
  const { controlGrid } = modes;
  const { size, boxMm } = controlGrid;
  const nodes = centredGrid(
    controlGrid,
    size.map((count) => count + 2 * MIRRORED),
    size.map((count, axis) => boxMm[axis] / count),
  );
  const walls = centredGrid(
    controlGrid,
    size.map(() => 2),
    [...boxMm],
  );
  const spline = { kind: 'spline', grid: nodes, components: coefficientsOn(nodes, modes), order: 3 } as const;
  return [{ kind: 'extended', chain: [spline, ...affineChain(affine)], grid: walls, global: affine }];
}
