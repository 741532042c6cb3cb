import { describe, expect, it } from 'vitest';
import { normalSource } from '../../../bench/random.js';
import { Deformation, type Stiffness } from '../../../src-solver/alignment/deformable/deformation.js';
import { affineCosts } from '../../../src-solver/alignment/global/multi-start.js';
import { createContext } from '../../../src-solver/alignment/context.js';
import { affineLandmarkCosts } from '../../../src-solver/alignment/metric/landmarks.js';
import {
  createControlGrid,
  refineModes,
  squaredFrequencies,
} from '../../../src-solver/alignment/deformable/control-grid.js';
import { linearProblem } from '../../../src-solver/alignment/global/linear.js';
import type { Metric, SimilarityMeasure } from '../../../src-solver/alignment/metric/metric.js';
import type { Objective } from '../../../src-solver/numerics/lbfgs.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { type Scope, withScope } from '../../../src-solver/kernels/memory.js';
import { rotation } from '../../support/geometry.js';
import { balls, centred, imageOf } from './phantom.js';

const MEASURES: SimilarityMeasure[] = ['correlation', 'mutual-information'];
const LIMP: Stiffness = { stretching: 0, variation: 0, bending: 0, compression: 0 };

/** Oblique grids of unequal spacing, away from the origin, with a mask and a partial overlap. */
function awkwardProblem(dimensions: number) {
  const cut = (values: number[]) => values.slice(0, dimensions);
  const turn = (angle: number) => rotation(dimensions === 2 ? [angle] : [angle, -angle / 2, angle / 3]);
  const grid = (size: number[], spacing: number[], angle: number) => {
    const box = centred(createGrid(cut(size), { spacing: cut(spacing), direction: turn(angle) }));
    return { ...box, origin: box.origin.map((value) => value + 3) };
  };
  const subject = balls(dimensions, 20, 1);
  const reference = imageOf(subject, grid([37, 30, 25], [1, 1.3, 1.5], 0.4));
  const pair = {
    reference,
    referenceMask: imageOf(([x]) => Number(x < 14), reference.grid),
    template: imageOf(subject, grid([30, 35, 27], [1.1, 1, 1.2], -0.3)),
  };
  const landmarks = [
    { reference: cut([4, -6, 2]), template: cut([9, -3, 0]) },
    { reference: cut([-9, 5, -7]), template: cut([-8, 1, -2]) },
  ];
  return { pair, landmarks, affine: { matrix: turn(0.08), offset: cut([1, -0.7, 0.5]) } };
}

/** Central differences along the gradient itself and along `directions`, to 1% of the gradient's length. */
function expectGradient(scope: Scope, objective: Objective, point: Float32Array, directions: number[][], step: number) {
  const [gradient, unused, moved] = [point, point, point].map(({ length }) => scope.f32(length));
  objective(point, gradient);
  const length = Math.sqrt(gradient.reduce((sum, value) => sum + value * value, 0));
  expect(length).toBeGreaterThan(1e-3);
  for (const direction of [Array.from(gradient), ...directions]) {
    const norm = Math.sqrt(direction.reduce((sum, value) => sum + value * value, 0));
    const [ahead, behind] = [step, -step].map((distance) => {
      moved.set(point.map((value, at) => value + (distance * (direction[at] ?? 0)) / norm));
      return objective(moved, unused);
    });
    const analytic = direction.reduce((sum, value, at) => sum + value * gradient[at], 0) / norm;
    expect(Math.abs((ahead - behind) / (2 * step) - analytic) / length).toBeLessThan(0.01);
  }
}

describe.each([2, 3])('gradients in %iD agree with finite differences', (dimensions) => {
  const { pair, landmarks, affine } = awkwardProblem(dimensions);
  const normal = normalSource(dimensions);

  describe.each(['shift', 'rigid', 'similarity', 'affine'] as const)('of a %s map', (freedom) => {
    it.each([...MEASURES, 'landmarks'] as const)('under %s', (term) => {
      withScope((scope) => {
        const context = createContext(scope, pair);
        const metric = context.metric(scope, 1);
        metric.fixOverlap(affine);
        const costs = term === 'landmarks' ? affineLandmarkCosts(landmarks, 1) : affineCosts(context, metric, term);
        const { objective, length } = linearProblem(costs, metric.grid, affine, freedom);
        const point = Float32Array.from({ length }, () => 0.5 * normal());
        const axes = Array.from({ length }, (_, axis) => Array.from(point, (__, at) => Number(at === axis)));
        expectGradient(scope, objective, point, axes, 0.02);
      });
    });
  });

  function expectDeformationGradient(size: number, change: object, silence?: (metric: Metric) => void) {
    withScope((scope) => {
      const metric = createContext(scope, pair).metric(scope, 1);
      const start = refineModes(createControlGrid(metric.grid, 4));
      const squares = squaredFrequencies(start.controlGrid, 8);
      start.amplitudes.set(start.amplitudes.map((_, at) => (size * normal()) / (1 + squares[at % squares.length])));
      const setting = { metric, affine, measure: 'correlation' as const, landmarks: [], voxelMm: 1, stiffness: LIMP };
      const deformation = new Deformation(scope, { ...setting, ...change }, start);
      metric.fixOverlap(affine);
      silence?.(metric);
      // Each direction leans on one displacement axis, and is near enough to the gradient for an error to show.
      const gradient = scope.f32(deformation.point.length);
      deformation.cost(deformation.point, gradient);
      const directions = metric.grid.size.map((_, axis) =>
        Array.from(start.amplitudes, (__, at) =>
          Math.floor(at / squares.length) === axis ? gradient[at] * (1 + normal()) : 0,
        ),
      );
      expectGradient(scope, (point, out) => deformation.cost(point, out), deformation.point, directions, 0.001);
    });
  }

  /** With no overlap the images cost nothing, so that a term is checked alone. */
  const withoutImages = (metric: Metric) => metric.fixOverlap({ ...affine, offset: affine.offset.map(() => 1e3) });

  it.each(MEASURES)('of a deformation under %s', (measure) => expectDeformationGradient(0.2, { measure }));

  it('of a deformation under correlation and mutual information together', () =>
    expectDeformationGradient(0.2, { costSettings: { floor: 0.05, information: 1 } }));

  it.each(['stretching', 'variation', 'bending', 'compression'])('of the cost of %s', (term) =>
    expectDeformationGradient(2, { stiffness: { ...LIMP, [term]: 10 } }, withoutImages),
  );

  it('of a deformation under landmarks', () => expectDeformationGradient(0.2, { landmarks }, withoutImages));
});
