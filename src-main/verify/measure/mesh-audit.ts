// Checks a 2D mesh by means that share nothing with the code that made it.
import type { Vector } from '../../../src-solver/image/matrix.js';
import type { StructuredMesh } from '../../figures/mesh-files.js';

/** Four corners, anticlockwise when y points up. */
type Quadrilateral = Vector[];

const SAMPLES = 24;

export function quadrilaterals({ size: [columns, rows], points }: StructuredMesh): Quadrilateral[] {
  return Array.from({ length: (columns - 1) * (rows - 1) }, (_, cell) => {
    const first = cell + Math.floor(cell / (columns - 1));
    return [first, first + 1, first + columns + 1, first + columns].map((node) => [
      points[2 * node],
      points[2 * node + 1],
    ]);
  });
}

/** Twice the signed area of the triangle at each corner. */
function turns(quad: Quadrilateral): number[] {
  return quad.map(([x, y], at) => {
    const [next, previous] = [quad[(at + 1) % 4], quad[(at + 3) % 4]];
    return (next[0] - x) * (previous[1] - y) - (next[1] - y) * (previous[0] - x);
  });
}

/** Cells that are turned over or not convex. */
export function tangledCount(quads: Quadrilateral[]): number {
  return quads.filter((quad) => !turns(quad).every((turn) => turn > 0)).length;
}

function massOf(quad: Quadrilateral, density: (point: Vector) => number): number {
  const [xs, ys, jacobians] = [quad.map(([x]) => x), quad.map(([, y]) => y), turns(quad)];
  let sum = 0;
  for (let sample = 0; sample < SAMPLES ** 2; sample++) {
    const s = ((sample % SAMPLES) + 0.5) / SAMPLES;
    const t = (Math.floor(sample / SAMPLES) + 0.5) / SAMPLES;
    const blend = (v: number[]): number => (1 - t) * ((1 - s) * v[0] + s * v[1]) + t * ((1 - s) * v[3] + s * v[2]);
    sum += density([blend(xs), blend(ys)]) * blend(jacobians);
  }
  return sum / SAMPLES ** 2;
}

/** Each cell's mass over the mean, less 1. */
export function massErrors(quads: Quadrilateral[], density: (point: Vector) => number): Float64Array {
  const masses = Float64Array.from(quads, (quad) => massOf(quad, density));
  const mean = masses.reduce((sum, mass) => sum + mass) / masses.length;
  return masses.map((mass) => mass / mean - 1);
}
