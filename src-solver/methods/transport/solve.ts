// Coarse to fine: each level starts from the solution of the one before.
import { type Vector, product } from '../../image/matrix.js';
import { withScope, withScopeAsync } from '../../kernels/memory.js';
import type { RegistrationOptions } from '../../contract/options.js';
import type { Iteration, Monitor } from '../../contract/registration.js';
import { Equation } from './equation.js';
import { type Goal, minimiseResidual } from './levenberg.js';
import { type DensityPair, hasFreeShift, pyramid, resizeBox } from './levels.js';
import { searchTranslation } from './search.js';
import { type ShiftPrecision, type ShiftResponse, finishWithTranslation, settleTranslation } from './translation.js';

const COARSE_TOLERANCE = 1e-2;
const HIGH_FLOOR = 0.4;

/** The unknowns of a level, outside kernel memory. */
export interface Unknowns {
  size: Vector;
  potential: Float64Array;
  shift: Vector;
  logScale: number;
  response?: ShiftResponse;
}

export interface Solution {
  unknowns: Unknowns;
  residual: number;
  iterations: Iteration[];
  wideShare: number;
}

export interface SolveHooks extends Pick<Monitor, 'onProgress' | 'checkpoint'> {
  /** Called with each level's equation once it is solved, while its arrays are alive. */
  onSolved(equation: Equation, isFinest: boolean): void;
  /** Leaves the solution's potential empty, which saves a copy. */
  forgetPotential?: boolean;
}

type SolveOptions = Pick<RegistrationOptions, 'scheme' | 'tolerance' | 'maxSteps'> &
  Partial<Pick<RegistrationOptions, 'density'>>;

function adopt(equation: Equation, { size, potential, shift, logScale }: Unknowns): void {
  withScope((scope) => equation.addPotential(resizeBox(scope, potential, size, equation.level)));
  Object.assign(equation, { shift, logScale });
}

/** Each level counts by its voxels. Within a level, progress is estimated from how far the residual has fallen. */
function follower(levels: DensityPair[], options: SolveOptions, hooks: SolveHooks): (iteration: Iteration) => void {
  const voxels = levels.map(({ size }) => product(size));
  const all = voxels.reduce((sum, count) => sum + count);
  let fraction = 0;
  return (iteration) => {
    const { level, residual } = iteration;
    const target = level === levels.length - 1 ? Math.max(options.tolerance, 1e-12) : COARSE_TOLERANCE;
    const within = Math.min(1, Math.max(0, Math.log(residual) / Math.log(Math.min(target, 0.1))));
    const before = voxels.slice(0, level).reduce((sum, count) => sum + count, 0);
    fraction = Math.max(fraction, (before + within * voxels[level]) / all);
    hooks.onProgress?.({ stage: `Solving at ${levels[level].size.join(' × ')}`, fraction, iteration });
  };
}

/** Only raw densities can be exact enough to repay the steps that the last hundredths of a voxel take. */
function shiftPrecision({ size }: DensityPair, { density, tolerance }: SolveOptions): ShiftPrecision {
  const slack = density === 'raw' ? 2 : 50 * Math.max(1, Math.max(...size) / 128);
  const early = Math.max(1e-6, slack * tolerance);
  return { early, late: density === 'raw' ? early : Math.max(early, 500 * tolerance) };
}

async function solveLevels(
  levels: DensityPair[],
  options: SolveOptions,
  hooks: SolveHooks,
  start?: Unknowns,
): Promise<Solution> {
  const finest = levels.at(-1)!;
  const precision = shiftPrecision(finest, options);
  const follow = follower(levels, options, hooks);
  const solution = { unknowns: start, residual: Infinity, iterations: [] as Iteration[], wideShare: 0 };
  for (const [index, level] of levels.entries()) {
    await hooks.checkpoint?.();
    const goal: Goal = {
      ...options,
      checkpoint: hooks.checkpoint,
      onStep(step) {
        solution.iterations.push({ level: index, ...step });
        follow({ level: index, ...step });
      },
    };
    await withScopeAsync(async (scope) => {
      // A coarse level only provides a start, so it takes the cheaper scheme.
      const equation = new Equation(scope, level, level === finest ? options.scheme : 'accurate');
      await hooks.checkpoint?.();
      if (solution.unknowns) adopt(equation, solution.unknowns);
      else if (hasFreeShift(finest)) equation.shift = searchTranslation(level);
      const known = solution.unknowns?.response;
      solution.unknowns = undefined;
      await hooks.checkpoint?.();
      const rough = { ...goal, tolerance: Math.max(COARSE_TOLERANCE, options.tolerance) };
      await minimiseResidual(equation, rough);
      const fixed = !hasFreeShift(finest) || (start && !known);
      const response = fixed ? undefined : await settleTranslation(equation, rough, level === finest, known);
      if (level === finest) {
        const spent = (): number => solution.iterations.filter((iteration) => iteration.level === index).length;
        const remaining = (): Goal => ({ ...goal, maxSteps: options.maxSteps - spent() });
        equation.guardConvexity();
        solution.residual = await (response
          ? finishWithTranslation(equation, remaining, precision, response)
          : minimiseResidual(equation, remaining()));
        solution.wideShare = equation.wideShare;
      }
      await hooks.checkpoint?.();
      hooks.onSolved(equation, level === finest);
      const { shift, logScale } = equation;
      const potential = level === finest && hooks.forgetPotential ? new Float64Array() : equation.readPotential();
      solution.unknowns = { size: level.size, potential, shift, logScale, response };
    });
  }
  return { ...solution, unknowns: solution.unknowns! };
}

/** With `start`, a solution of a similar problem on the same box, the coarser levels are skipped. */
export function solve(
  finest: DensityPair,
  options: SolveOptions,
  hooks: SolveHooks,
  start?: Unknowns,
): Promise<Solution> {
  return withScopeAsync((scope) => solveLevels(start ? [finest] : pyramid(scope, finest), options, hooks, start));
}

/** For a problem that defeats `solve`: it starts with extra mass everywhere, and takes that away in stages. */
export async function solveByContinuation(
  finest: DensityPair,
  options: SolveOptions,
  hooks: SolveHooks,
): Promise<Solution> {
  const least = finest.reference.reduce((low, value) => Math.min(low, value));
  const iterations: Iteration[] = [];
  const append = (stage: Solution): void => {
    const reached = iterations.at(-1)?.level ?? 0;
    iterations.push(...stage.iterations.map((step) => ({ ...step, level: Math.max(step.level, reached) })));
  };
  let start: Unknowns | undefined;
  for (let floor = Math.max(HIGH_FLOOR, 2 * least); floor > least; floor /= 2) {
    const raised = (values: Float32Array, share: number): Float32Array =>
      values.map((value) => value + share * (floor - least));
    const level = {
      ...finest,
      template: raised(finest.template, 1 / product(finest.stretch)),
      reference: raised(finest.reference, 1),
    };
    const stage = await solve(
      level,
      { ...options, tolerance: COARSE_TOLERANCE / 3 },
      { ...hooks, onSolved: () => {}, forgetPotential: false },
      start,
    );
    // From here on t stays, since correcting it would upset the solve.
    start = { ...stage.unknowns, response: undefined };
    append(stage);
    if (stage.residual > COARSE_TOLERANCE) break;
  }
  const last = await solve(finest, options, hooks, start);
  append(last);
  return { ...last, iterations };
}
