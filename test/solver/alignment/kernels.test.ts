// The kernels against plain versions of the same formulas.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { normalSource } from '../../../bench/random.js';
import { createContext } from '../../../src-solver/alignment/context.js';
import { createControlGrid, refineModes } from '../../../src-solver/alignment/deformable/control-grid.js';
import { Sampler, createLevel, layoutOf } from '../../../src-solver/alignment/pyramid/level.js';
import {
  type Band,
  band,
  outputSize,
  separable,
  transposeBand,
} from '../../../src-solver/alignment/pyramid/separable.js';
import { fieldOf } from '../../../src-solver/alignment/deformable/spline-field.js';
import { createGrid, worldToIndex } from '../../../src-solver/image/grid.js';
import { applyAffine, product, translationAffine } from '../../../src-solver/image/matrix.js';
import { withScope } from '../../../src-solver/kernels/memory.js';
import { anyGrid, largestDifference, voxelCentres } from '../../support/geometry.js';

function indexOf(at: number, size: readonly number[]): number[] {
  return size.map((length, axis) => Math.floor(at / product(size.slice(0, axis))) % length);
}

function plainSeparable(bands: Band[], input: Float32Array): number[] {
  const [from, to] = [bands.map(({ inputs }) => inputs), outputSize(bands)];
  const inputs = Array.from(input, (_, at) => indexOf(at, from));
  return Array.from({ length: product(to) }, (_, output) => {
    const taps = indexOf(output, to).map((row, axis) => bands[axis].rows[row]);
    const weightOf = (at: number) =>
      product(taps.map(({ first, weights }, axis) => weights[inputs[at][axis] - first] ?? 0));
    return input.reduce((sum, value, at) => sum + value * weightOf(at), 0);
  });
}

function quadraticSpline(distance: number): number {
  return distance < 0.5 ? 0.75 - distance ** 2 : Math.max(0, 1.5 - distance) ** 2 / 2;
}

describe('the kernels of alignment', () => {
  it('apply banded matrices and their transposes along every axis', () => {
    const sides = fc.array(fc.tuple(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 9 })), {
      minLength: 2,
      maxLength: 3,
    });
    fc.assert(
      fc.property(sides, fc.nat(), (shapes, seed) => {
        const normal = normalSource(seed);
        const bands = shapes.map(([inputs, outputs]) =>
          band(inputs, outputs, (row) => ({
            first: row % inputs,
            weights: Array.from({ length: Math.min(5, inputs - (row % inputs)) }, normal),
          })),
        );
        withScope((scope) => {
          const [x, y] = [bands.map(({ inputs }) => inputs), outputSize(bands)].map((size) =>
            scope.f32From(Array.from({ length: product(size) }, normal)),
          );
          const [forward, backward] = [scope.f32(y.length), scope.f32(x.length)];
          separable(scope, bands)(x, forward);
          separable(scope, bands.map(transposeBand))(y, backward);
          expect(largestDifference(forward, plainSeparable(bands, x))).toBeLessThan(1e-4);
          const dot = (a: Float32Array, b: Float32Array) => a.reduce((sum, value, at) => sum + value * b[at], 0);
          expect(dot(forward, y)).toBeCloseTo(dot(x, backward), 2);
        });
      }),
    );
  });

  it('sample the quadratic B-spline on grids of any orientation', () => {
    fc.assert(
      fc.property(anyGrid, fc.nat(), (grid, seed) => {
        const normal = normalSource(seed);
        const values = Array.from({ length: product(grid.size) }, normal);
        const shift = translationAffine(grid.size.map(() => 0.1 * normal()));
        const sampled = withScope((scope) => {
          const level = createLevel(scope, { grid, values: scope.f32From(values) }, 0.1);
          const output = scope.f32(4 * layoutOf(grid).voxels);
          new Sampler(scope, level, grid).sample('nodes', shift, undefined, output);
          return output.slice();
        });
        const at = seed % values.length;
        const position = applyAffine(worldToIndex(grid), applyAffine(shift, voxelCentres(grid)[at]));
        const bands = grid.size.map((length, axis) => {
          const weights = new Array<number>(length).fill(0);
          for (let node = -4; node < length + 4; node++)
            weights[Math.min(length - 1, Math.max(0, node))] += quadraticSpline(Math.abs(node - position[axis]));
          return band(length, 1, () => ({ first: 0, weights }));
        });
        const stored = Math.floor(at / grid.size[0]) * layoutOf(grid).width + (at % grid.size[0]);
        expect(sampled[stored]).toBeCloseTo(plainSeparable(bands, Float32Array.from(values))[0], 3);
      }),
    );
  });

  it('find the correlation and the mutual information of jointly normal noise', () => {
    const [normal, grid, correlation] = [normalSource(1), createGrid([300, 300]), 0.8];
    const reference = Float32Array.from({ length: 90_000 }, normal);
    const template = reference.map((value) => correlation * value + Math.sqrt(1 - correlation ** 2) * normal());
    withScope((scope) => {
      const metric = createContext(scope, {
        template: { grid, data: template },
        reference: { grid, data: reference },
      }).metric(scope, 1);
      metric.fixOverlap(translationAffine([0, 0]));
      expect(Math.abs(metric.scores('correlation').mean - correlation)).toBeLessThan(0.02);
      // The Parzen windows blur the histogram, which can only lose information.
      const share = metric.mutualInformation() / (-0.5 * Math.log(1 - correlation ** 2));
      expect(share).toBeGreaterThan(0.9);
      expect(share).toBeLessThan(1.01);
    });
  });

  it('keep a deformation the same when it moves to a finer controlGrid', () => {
    const grid = createGrid([60, 45], { spacing: [1, 2] });
    const coarse = refineModes(createControlGrid(grid, 8));
    coarse.amplitudes.set([1, 2, -1.5]);
    coarse.amplitudes.set([2, -1], coarse.amplitudes.length / 2 + coarse.controlGrid.size[0]);
    const [before, after] = [coarse, refineModes(createControlGrid(grid, 3), coarse)].map(
      (modes) => fieldOf(modes, translationAffine([0, 0]), grid).components,
    );
    for (const axis of [0, 1]) {
      expect(Math.max(...before[axis])).toBeGreaterThan(2);
      expect(largestDifference(before[axis], after[axis])).toBeLessThan(0.005);
    }
  });
});
