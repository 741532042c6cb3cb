// The periodic equation has a solution for every translation t. The one wanted makes the non-rigid part cheapest, which
// is where the mass-weighted mean of ∇v vanishes. Newton steps on t find it.
import {
  type Matrix,
  type Vector,
  add,
  dot,
  invert,
  scale,
  subtract,
  timesVector,
  transpose,
} from '../../image/matrix.js';
import { withScope } from '../../kernels/memory.js';
import type { Equation } from './equation.js';
import { type Goal, minimiseResidual } from './levenberg.js';
import { resizeBox } from './levels.js';

/** In voxels of the level on which the response to t is measured. */
const PROBE_STEP = 0.1;
const PROBE_TOLERANCE = 1e-5;
/** Below this stiffness the images do not determine t along a direction, and it stays as it is. */
const LEAST_STIFFNESS = 1e-4;
/** The response is measured afresh on every level up to this many voxels, in 2D and in 3D. */
const MEASURED_VOXELS = [600, 16_000];
/**
 * Finer levels have more contrast, which ties the drift to t more closely: its compliance falls towards 1. They start
 * with this share of the measured excess, since a step that is too long costs far more than one that is too short.
 */
const FINE_SHARE = 0.5;
const ROUNDS = 12;
const NUDGES = 6;

/** How a solution answers a change of t. It hardly depends on the resolution, so it is measured on a coarse level. */
export interface ShiftResponse {
  size: Vector;
  /** ∂v/∂t for each axis. */
  potentials: Float64Array[];
  /** The change of t that cancels a unit drift. */
  compliance: Matrix;
  /** Whether the compliance is that of a finer level than `size`. */
  isRefined?: boolean;
}

function isPositive(m: Matrix): boolean {
  return m.length === 0 || (invert(m)[0][0] > 0 && isPositive(m.slice(1).map((row) => row.slice(1))));
}

/** By finite differences. The equation is left solved, at its own t. */
async function measureResponse(equation: Equation, goal: Goal): Promise<ShiftResponse> {
  const tight = { tolerance: PROBE_TOLERANCE, maxSteps: Math.min(goal.maxSteps, 20), checkpoint: goal.checkpoint };
  await minimiseResidual(equation, tight);
  const { level, shift } = equation;
  const restore = equation.snapshot();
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
    restore();
  }
  for (let extra = LEAST_STIFFNESS; ; extra *= 4) {
    const symmetric = stiffness.map((row, i) =>
      row.map((value, j) => (value + stiffness[j][i]) / 2 + (i === j ? extra : 0)),
    );
    if (isPositive(symmetric) || extra > 1) return { size: level.size, potentials, compliance: invert(symmetric) };
  }
}

/** The Newton step on t, cut to a voxel's length; nothing if it is shorter than `leastVoxels`. */
function correction(equation: Equation, response: ShiftResponse, leastVoxels: number): Vector | undefined {
  const wanted = timesVector(response.compliance, equation.drift());
  const voxels = Math.hypot(...wanted.map((length, axis) => length / equation.level.spacing[axis]));
  return voxels > leastVoxels ? scale(wanted, 1 / Math.max(1, voxels)) : undefined;
}

function translate(equation: Equation, { size, potentials }: ShiftResponse, change: Vector): void {
  const coarse = new Float64Array(potentials[0].length);
  potentials.forEach((potential, axis) => {
    for (let voxel = 0; voxel < coarse.length; voxel++) coarse[voxel] += change[axis] * potential[voxel];
  });
  withScope((scope) => equation.addPotential(resizeBox(scope, coarse, size, equation.level)));
  equation.shift = add(equation.shift, change);
}

/** Moves t and solves again. If that fails, all is as it was. */
async function tryTranslation(
  equation: Equation,
  goal: Goal,
  response: ShiftResponse,
  change: Vector,
): Promise<boolean> {
  const restore = equation.snapshot();
  translate(equation, response, change);
  if ((await minimiseResidual(equation, { ...goal, maxSteps: Math.min(goal.maxSteps, 20) })) <= goal.tolerance)
    return true;
  restore();
  return false;
}

async function settleSmall(equation: Equation, goal: Goal): Promise<ShiftResponse> {
  let response = await measureResponse(equation, goal);
  for (let round = 1; round <= ROUNDS; round++) {
    const change = correction(equation, response, 0.01);
    if (!change) break;
    if (!(await tryTranslation(equation, { ...goal, tolerance: 1e-4 }, response, change))) break;
    if (round % 3 === 0) response = await measureResponse(equation, goal);
  }
  return response;
}

/** Finer levels have more contrast. Broyden's update corrects the compliance by what a step of t achieved. */
function learn(response: ShiftResponse, change: Vector, driftRemoved: Vector): ShiftResponse {
  const { compliance } = response;
  const expected = timesVector(compliance, driftRemoved);
  const overlap = dot(change, expected);
  if (!(overlap > 0.3 * dot(change, change))) return response;
  const row = timesVector(transpose(compliance), change);
  const updated = compliance.map((old, axis) => add(old, scale(row, (change[axis] - expected[axis]) / overlap)));
  return { ...response, compliance: updated };
}

function refined(response: ShiftResponse): ShiftResponse {
  if (response.isRefined) return response;
  const compliance = response.compliance.map((row, i) =>
    row.map((value, j) => FINE_SHARE * value + (1 - FINE_SHARE) * Number(i === j)),
  );
  return { ...response, compliance, isRefined: true };
}

async function settleLarge(equation: Equation, goal: Goal, response: ShiftResponse): Promise<ShiftResponse> {
  const change = correction(equation, response, 0.02);
  if (!change) return response;
  const [isLong, before] = [correction(equation, response, 0.2), equation.drift()];
  const moved = await tryTranslation(equation, goal, response, change);
  return moved && isLong ? learn(response, change, subtract(before, equation.drift())) : response;
}

/** Corrects t on a level that is solved to the goal's tolerance. Returns the response to use from there on. */
export async function settleTranslation(
  equation: Equation,
  goal: Goal,
  isFinest: boolean,
  known?: ShiftResponse,
): Promise<ShiftResponse> {
  if (known && isFinest) return known;
  if (!known || equation.lattice.count <= MEASURED_VOXELS[equation.shift.length - 2])
    return settleSmall(equation, goal);
  return settleLarge(equation, goal, refined(known));
}

/**
 * Corrects t on the finest level, and returns the change. One that raises the residual above `bearable` is not worth a
 * second solve: the contrast is then so high that t moves little but the background.
 */
function nudge(equation: Equation, response: ShiftResponse, leastVoxels: number, bearable: number): Vector | undefined {
  const change = correction(equation, response, leastVoxels);
  if (!change) return undefined;
  translate(equation, response, change);
  if (equation.evaluate() <= bearable) return change;
  translate(equation, response, scale(change, -1));
  equation.evaluate();
  return undefined;
}

/** In voxels, the least correction of t that is made: before the last steps, and after them, where it costs another. */
export interface ShiftPrecision {
  early: number;
  late: number;
}

/** Takes the roughly solved finest level to the tolerance, corrects t, and returns the residual. */
export async function finishWithTranslation(
  equation: Equation,
  remaining: () => Goal,
  { early, late }: ShiftPrecision,
  response: ShiftResponse,
): Promise<number> {
  const upsetting = correction(equation, response, early) && !nudge(equation, response, early, 2e-2);
  let residual = await minimiseResidual(equation, remaining());
  for (let round = 0; round < NUDGES && !upsetting; round++) {
    const goal = remaining();
    const before = equation.drift();
    const change = residual <= goal.tolerance && goal.maxSteps > 20 && nudge(equation, response, late, 5e-3);
    if (!change) break;
    residual = await minimiseResidual(equation, goal);
    response = learn(response, change, subtract(before, equation.drift()));
  }
  return residual;
}
