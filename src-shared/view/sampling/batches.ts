// Samplers and maps on many points at once. A picture read through a call for each pixel is several times slower, since
// every number that passes between such calls is allocated.
import { lazy } from '../../../src-solver/support/lazy.js';

export type Sampler = (x: number, y: number, z: number) => number;
/** The three numbers that it returns are overwritten by its next call. */
export type PointMap = (x: number, y: number, z: number) => Float64Array;

/** The most points in a batch: few enough to stay in the processor's cache. */
export const BATCH = 256;

/** Takes `count` points as x, y and z in turn, and writes a value or a point for each. */
type Fill = (points: Float64Array, count: number, out: Float64Array) => void;
/** Its answer is overwritten by its next call. */
type Batched = (points: Float64Array, count: number) => Float64Array;

const batchedForms = new WeakMap<Sampler | PointMap, Batched>();

/** Gives a sampler or a map a quicker way to do the same for a batch. */
export function withBatches<Reader extends Sampler | PointMap>(reader: Reader, fill: Fill): Reader {
  const out = lazy(() => new Float64Array(3 * BATCH));
  batchedForms.set(reader, (points, count) => {
    fill(points, count, out());
    return out();
  });
  return reader;
}

export function sampleBatch(sampler: Sampler, points: Float64Array, count: number): Float64Array {
  if (!batchedForms.has(sampler)) {
    withBatches(sampler, (from, length, out) => {
      for (let n = 0; n < length; n++) out[n] = sampler(from[3 * n], from[3 * n + 1], from[3 * n + 2]);
    });
  }
  return batchedForms.get(sampler)!(points, count);
}

export function mapBatch(map: PointMap, points: Float64Array, count: number): Float64Array {
  if (!batchedForms.has(map)) {
    withBatches(map, (from, length, out) => {
      for (let at = 0; at < 3 * length; at += 3) out.set(map(from[at], from[at + 1], from[at + 2]), at);
    });
  }
  return batchedForms.get(map)!(points, count);
}

/** The values at so many points, which `place` writes a batch at a time. */
export function sampleAll(
  sampler: Sampler,
  total: number,
  place: (points: Float64Array, first: number, count: number) => void,
): Float32Array {
  const [values, points] = [new Float32Array(total), new Float64Array(3 * BATCH)];
  for (let first = 0; first < total; first += BATCH) {
    const count = Math.min(BATCH, total - first);
    place(points, first, count);
    values.set(sampleBatch(sampler, points, count).subarray(0, count), first);
  }
  return values;
}

/** A sampler made of one or two others. `change` turns the first's values into the result, in place. */
export function derived(
  [first, second]: readonly [Sampler, Sampler?],
  change: (values: Float64Array, count: number, others: Float64Array) => void,
): Sampler {
  const [value, other] = [new Float64Array(1), new Float64Array(1)];
  const sampler: Sampler = (x, y, z) => {
    value[0] = first(x, y, z);
    if (second) other[0] = second(x, y, z);
    change(value, 1, other);
    return value[0];
  };
  return withBatches(sampler, (points, count, out) => {
    out.set(sampleBatch(first, points, count).subarray(0, count));
    change(out, count, second ? sampleBatch(second, points, count) : out);
  });
}

/** x ↦ sampler(map(x)). */
export function pullBack(sampler: Sampler, map: PointMap): Sampler {
  const pulled: Sampler = (x, y, z) => {
    const point = map(x, y, z);
    return sampler(point[0], point[1], point[2]);
  };
  batchedForms.set(pulled, (points, count) => sampleBatch(sampler, mapBatch(map, points, count), count));
  return pulled;
}

/** x ↦ outer(inner(x)). */
export function composeMaps(outer: PointMap, inner: PointMap): PointMap {
  const composed: PointMap = (x, y, z) => {
    const point = inner(x, y, z);
    return outer(point[0], point[1], point[2]);
  };
  batchedForms.set(composed, (points, count) => mapBatch(outer, mapBatch(inner, points, count), count));
  return composed;
}

/** How far apart two maps take a point, leaving out the part along a unit `normal`. */
export function distanceBetween(from: PointMap, to: PointMap, [nx, ny, nz]: readonly number[] = [0, 0, 0]): Sampler {
  const measure = (starts: Float64Array, ends: Float64Array, count: number, out: Float64Array): number => {
    for (let n = 0, at = 0; n < count; n++, at += 3) {
      const dx = ends[at] - starts[at];
      const dy = ends[at + 1] - starts[at + 1];
      const dz = ends[at + 2] - starts[at + 2];
      const across = dx * nx + dy * ny + dz * nz;
      out[n] = Math.sqrt(Math.max(0, dx * dx + dy * dy + dz * dz - across * across));
    }
    return out[0];
  };
  const one = new Float64Array(1);
  return withBatches<Sampler>(
    (x, y, z) => measure(from(x, y, z), to(x, y, z), 1, one),
    (points, count, out) => measure(mapBatch(from, points, count), mapBatch(to, points, count), count, out),
  );
}
