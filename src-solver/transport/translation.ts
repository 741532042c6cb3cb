// The periodic equation has a solution for every translation t. The one wanted makes the non-rigid part cheapest, which
// is where the mass-weighted mean of ∇v vanishes. A search finds its basin, and Newton steps on t refine it.
import { type Matrix, type Vector, add, dot, invert, scale, subtract, timesVector } from '../image/matrix.js';
import { withScope } from '../kernels/memory.js';
import type { Equation } from './equation.js';
import { type Goal, minimiseResidual } from './levenberg.js';
import { type Level, resizeBox } from './levels.js';

/** In voxels of the level on which the response to t is measured. */
const PROBE_STEP = 0.1;
const PROBE_TOLERANCE = 1e-6;
/** Below this stiffness the images do not determine t along a direction, and it stays as it is. */
const LEAST_STIFFNESS = 1e-4;

function indexOf(voxel: number, size: Vector): number[] {
  return [voxel % size[0], Math.floor(voxel / size[0]) % size[1], Math.floor(voxel / (size[0] * size[1]))];
}

function centroid(density: Float32Array, size: Vector): Vector {
  const least = density.reduce((low, value) => Math.min(low, value));
  let [sum, moment]: [number, Vector] = [0, size.map(() => 0)];
  density.forEach((value, voxel) => {
    sum += value - least;
    moment = add(moment, scale(indexOf(voxel, size), value - least));
  });
  return sum > 0 ? scale(moment, 1 / sum) : size.map((length) => (length - 1) / 2);
}

/** Σ a(x) b(x + shift) round the period. */
function correlation(a: Float32Array, b: Float32Array, size: Vector, [sx, sy, sz]: Vector): number {
  const [nx, ny, nz = 1] = size;
  let sum = 0;
  for (let z = 0, at = 0; z < nz; z++) {
    for (let y = 0; y < ny; y++) {
      const row = (((z + sz) % nz) * ny + ((y + sy) % ny)) * nx;
      for (let x = 0; x < nx; x++) sum += a[at++] * b[row + (x + sx < nx ? x + sx : x + sx - nx)];
    }
  }
  return sum;
}

/**
 * The whole-voxel shift with the least residual at v = 0, which is where Σ √(ρR(x) / ρT(x + t)) is least. Among equals
 * the shortest wins, and of a shift's periodic copies the one nearest to the offset between the centres of mass.
 */
export function searchTranslation({ size, spacing, template, reference }: Level): Vector {
  const [roots, inverseRoots] = [reference.map(Math.sqrt), template.map((value) => 1 / Math.sqrt(value))];
  const costs = Array.from(reference, (_, voxel) => correlation(roots, inverseRoots, size, indexOf(voxel, size)));
  const least = Math.min(...costs);
  const nearest = (shift: Vector, to: Vector): Vector =>
    size.map((length, axis) => shift[axis] + length * Math.round((to[axis] - shift[axis]) / length));
  const [best] = costs
    .flatMap((cost, voxel) => (cost <= least * (1 + 1e-7) ? [nearest(indexOf(voxel, size), [0, 0, 0])] : []))
    .toSorted((a, b) => dot(a, a) - dot(b, b));
  const offset = subtract(centroid(template, size), centroid(reference, size));
  return nearest(best, offset).map((voxels, axis) => voxels * spacing[axis]);
}

/** How a solution answers a change of t. It hardly depends on the resolution, so it is measured on a coarse level. */
export interface ShiftResponse {
  level: Level;
  /** ∂v/∂t for each axis. */
  potentials: Float64Array[];
  /** The change of t that cancels a unit drift. */
  compliance: Matrix;
}

function isPositive(m: Matrix): boolean {
  return m.length === 0 || (invert(m)[0][0] > 0 && isPositive(m.slice(1).map((row) => row.slice(1))));
}

/** By finite differences. The equation is left solved, at its own t. */
export async function measureResponse(equation: Equation, goal: Goal): Promise<ShiftResponse> {
  const tight = { tolerance: PROBE_TOLERANCE, maxSteps: Math.min(goal.maxSteps, 20), checkpoint: goal.checkpoint };
  await minimiseResidual(equation, tight);
  const { level, shift, logScale } = equation;
  const [base, baseDrift] = [equation.readPotential(), equation.drift()];
  const potentials: Float64Array[] = [];
  const stiffness: Vector[] = [];
  for (const [axis, spacing] of level.spacing.entries()) {
    const length = PROBE_STEP * spacing;
    equation.shift = shift.with(axis, shift[axis] + length);
    await minimiseResidual(equation, tight);
    const change = equation.readPotential().map((value, voxel) => value - base[voxel]);
    potentials.push(change.map((value) => value / length));
    stiffness.push(scale(subtract(baseDrift, equation.drift()), 1 / length));
    equation.addPotential(change.map((value) => -value));
    Object.assign(equation, { shift, logScale });
  }
  for (let extra = LEAST_STIFFNESS; ; extra *= 4) {
    const symmetric = stiffness.map((row, i) =>
      row.map((value, j) => (value + stiffness[j][i]) / 2 + (i === j ? extra : 0)),
    );
    if (isPositive(symmetric) || extra > 1) return { level, potentials, compliance: invert(symmetric) };
  }
}

/** One Newton step on t, no longer than a voxel of the response's level. If it is worth taking, returns its undoing. */
export function recentre(equation: Equation, response: ShiftResponse, leastVoxels: number): (() => void) | undefined {
  const wanted = timesVector(response.compliance, equation.drift());
  const voxels = ({ spacing }: Level): number => Math.hypot(...wanted.map((length, axis) => length / spacing[axis]));
  if (!(voxels(equation.level) > leastVoxels)) return undefined;
  const change = scale(wanted, 1 / Math.max(1, voxels(response.level)));
  translate(equation, response, change);
  return () => translate(equation, response, scale(change, -1));
}

function translate(equation: Equation, { level, potentials }: ShiftResponse, change: Vector): void {
  const coarse = new Float64Array(potentials[0].length);
  potentials.forEach((potential, axis) => {
    for (let voxel = 0; voxel < coarse.length; voxel++) coarse[voxel] += change[axis] * potential[voxel];
  });
  withScope((scope) => equation.addPotential(resizeBox(scope, coarse, level.size, equation.level)));
  equation.shift = add(equation.shift, change);
}
