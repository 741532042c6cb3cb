// The deformable stage, coarse to fine.
import { type Grid, voxelCount } from '../image/grid.js';
import { type Affine, product } from '../image/matrix.js';
import { withScope, withScopeAsync } from '../kernels/memory.js';
import { composeAffineAfter, jacobianOf } from '../transform/field.js';
import type { DisplacementField } from '../transform/transform.js';
import { Deformation } from './deformation.js';
import type { GlobalFit } from './global.js';
import type { Job } from './job.js';
import { type Spectrum, cosineBands, createLattice, refineSpectrum, splineBands } from './lattice.js';
import { type Minimum, minimise } from './minimise.js';
import { separable } from './separable.js';
import { T } from './tune.js';

export interface DeformationFit extends Minimum {
  spectrum: Spectrum;
}

const COARSEST_VOXELS: Record<number, number> = { 2: T('c2', 1500), 3: T('c3', 8000) };
const FINEST_VOXELS: Record<number, number> = { 2: 1_500_000, 3: T('f3', 3_000_000) };
const VOXELS_PER_NODE = T('node', 4);

/** φ on any level of the reference. */
export function fieldOf({ lattice, amplitudes }: Spectrum, affine: Affine, grid: Grid): DisplacementField {
  const dimensions = grid.size.length;
  const [terms, voxels] = [product(lattice.size), voxelCount(grid)];
  return withScope((scope) => {
    const [nodes, values] = [scope.f32(terms), scope.f32(dimensions * voxels)];
    const [toNodes, toVoxels] = [separable(scope, cosineBands(lattice)), separable(scope, splineBands(lattice, grid))];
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

export async function fitDeformation(job: Job, { affine, measure }: GlobalFit): Promise<DeformationFit> {
  const { dimensions, landmarks } = job;
  const spacings = job.spacings(job.spacingFor(COARSEST_VOXELS[dimensions]), FINEST_VOXELS[dimensions], affine);
  let fit: DeformationFit | undefined;
  for (const [level, voxelMm] of spacings.entries()) {
    const last = level === spacings.length - 1;
    const onStep = job.nextLevel('Deforming', 0.2 + 0.75 * 2 ** (level + 1 - spacings.length));
    fit = await withScopeAsync(async (scope) => {
      const matcher = job.matcher(scope, voxelMm, affine);
      const start = refineSpectrum(createLattice(job.sources.reference.grid, VOXELS_PER_NODE * voxelMm), fit?.spectrum);
      const q = spacings[level] / spacings.at(-1)!;
      const roughness = [(measure === 'correlation' ? T('a', 2) : T('am', 0.1)) * q ** T('qa', 0), (measure === 'correlation' ? T('b', 20) : T('bm', 400)) * q ** T('qb', 0), T('c', 0) * q ** T('qc', 0)] as const;
      const deformation = new Deformation(scope, { matcher, measure, affine, landmarks, voxelMm, roughness }, start);
      deformation.freezeOverlap();
      const limits = { steps: T('steps', 200), tolerance: last ? T('tol', 1e-4) : T('tolc', 1e-4), firstStep: 0.03 };
      const n = job.iterations.length;
      const minimum = await minimise((point, gradient) => deformation.cost(point, gradient), deformation.point, limits, onStep);
      const spectrum = deformation.spectrum();
      if (T('v', 0)) console.log(matcher.grid.size.join('x'), job.iterations.length - n, job.iterations.slice(n).reduce((s, i) => s + i.cycles, 0), matcher.scores('correlation').mean.toFixed(3), (globalThis as any).probe?.(fieldOf(spectrum, affine, matcher.grid)));
      if (!last) job.monitor.onLevel?.(fieldOf(spectrum, affine, matcher.grid));
      return { ...minimum, spectrum };
    });
  }
  return fit!;
}
