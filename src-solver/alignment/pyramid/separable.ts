// Tensor products of banded matrices: pyramids, correlation windows, B-splines and cosine transforms are all one.
import { type Vector, product } from '../../image/matrix.js';
import { kernels } from '../../kernels/generated/align.js';
import type { Scope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';

/** One output: a weighted sum of consecutive inputs. */
export interface Taps {
  first: number;
  weights: number[];
}

export interface Band {
  inputs: number;
  rows: Taps[];
  /** Kept by `transposeBand`. */
  transposed?: Band;
}

export type Filter = (input: Float32Array, output: Float32Array) => void;

export const NO_TAPS: Taps = { first: 0, weights: [] };

export function roundUpToLanes(length: number): number {
  return 4 * Math.ceil(length / 4);
}

export function band(inputs: number, outputs: number, tapsOf: (output: number) => Taps): Band {
  return { inputs, rows: Array.from({ length: outputs }, (_, output) => tapsOf(output)) };
}

export function transposeBand(given: Band): Band {
  if (given.transposed) return given.transposed;
  const { inputs, rows } = given;
  const columns = band(rows.length, inputs, () => ({ first: 0, weights: [] }));
  rows.forEach(({ first, weights }, output) => {
    for (let tap = 0; tap < weights.length; tap++) {
      const column = columns.rows[first + tap];
      if (column.weights.length === 0) column.first = output;
      while (column.first + column.weights.length < output) column.weights.push(0);
      column.weights.push(weights[tap]);
    }
  });
  return (given.transposed = columns);
}

/** A Gaussian about `centre`, cut off at `reach` and at the ends, that sums to one. */
export function gaussianTaps(inputs: number, centre: number, sigma: number, reach: number): Taps {
  const first = Math.max(0, Math.ceil(centre - reach));
  const weights: number[] = [];
  let sum = 0;
  for (let at = first; at <= Math.min(inputs - 1, centre + reach); at++) {
    weights.push(Math.exp((-0.5 * (at - centre) * (at - centre)) / (sigma * sigma)));
    sum += weights[at - first];
  }
  return { first, weights: weights.map((weight) => weight / sum) };
}

function alongAxis(scope: Scope, { inputs, rows }: Band, run: number, repeats: number): Filter {
  const outputs = rows.length;
  const taps = roundUpToLanes(rows.reduce((most, row) => Math.max(most, row.weights.length), 1));
  const padded = roundUpToLanes(outputs);
  const [first, counts, weights] = [scope.i32(padded), scope.i32(padded), scope.f32(padded * taps)];
  rows.forEach((row, output) => {
    first[output] = row.first;
    counts[output] = row.weights.length;
    const own = row.weights;
    if (run > 1) weights.set(own, output * taps);
    else {
      const start = (output & ~3) * taps + 4 * (output & 3);
      for (let tap = 0; tap < own.length; tap++) weights[start + 4 * (tap & ~3) + (tap & 3)] = own[tap];
    }
  });
  if (run === 1) {
    const [range, isDense] = [overRows(repeats, 0.2 * outputs * taps), rows.every((row) => row.first === 0)];
    return (input, output) =>
      kernels.filterAlong(range, { input, output, inputs, outputs, first, weights, taps, isDense });
  }
  const range = overRows(repeats * outputs, 0.1 * run * taps);
  return (input, output) =>
    kernels.filterAcross(range, { input, output, inputs, outputs, first, weights, taps, counts, run });
}

/** Applies one band along each axis of `channels` arrays. The slow first axis is filtered while the array is small. */
export function separable(scope: Scope, bands: readonly Band[], channels: number = 1): Filter {
  const size = bands.map(({ inputs }) => inputs);
  const shrinks = product(outputSize(bands)) < product(size);
  const axes = shrinks ? [...bands.keys()].toReversed() : [...bands.keys()];
  const passes = axes.map((axis, pass) => {
    const filter = alongAxis(
      scope,
      bands[axis],
      product(size.slice(0, axis)),
      channels * product(size.slice(axis + 1)),
    );
    size[axis] = bands[axis].rows.length;
    return { filter, buffer: pass < axes.length - 1 ? scope.f32(channels * product(size)) : undefined };
  });
  return (input, output) => {
    for (let pass = 0, from = input; pass < passes.length; pass++) {
      const { filter, buffer = output } = passes[pass];
      filter(from, buffer);
      from = buffer;
    }
  };
}

export function outputSize(bands: readonly Band[]): Vector {
  return bands.map(({ rows }) => rows.length);
}
