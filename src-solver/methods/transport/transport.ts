// Optimal transport between two images, from their masses to a transform.
import { resizeGrid } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import type { Affine } from '../../image/matrix.js';
import type { Scope } from '../../kernels/memory.js';
import { coarserGridWarning } from '../../large/plan.js';
import { lazy } from '../../support/lazy.js';
import type { RegistrationOptions } from '../../contract/options.js';
import type { ImagePair, Iteration, Monitor, Warning } from '../../contract/registration.js';
import { jacobianOf } from '../../transform/field.js';
import { createTransform } from '../../transform/invert.js';
import { resampleField } from '../../transform/resample.js';
import type { DisplacementField, Transform } from '../../transform/transform.js';
import { type Domain, createDomain } from './domain.js';
import { finalField, levelField, meanMap } from './field.js';
import { changeLater } from './gain.js';
import { jumpWarnings, smoothJumps } from './jumps.js';
import type { Masses } from '../../mass/masses.js';
import { type Solution, type SolveHooks, type Unknowns, solve, solveByContinuation } from './solve.js';
import { transportedLater, wrappedShare } from './transported.js';

/** A start from an earlier solution that takes more steps than this is given up for a fresh one. */
const WARM_STEPS = 12;
/** A residual that stalls below this has met the limit of the arithmetic. */
const ROUNDING_RESIDUAL = 1e-6;
const NOTABLE_WRAPPED_SHARE = 0.005;

export interface TransportJob {
  pair: ImagePair;
  masses: Masses;
  options: RegistrationOptions;
  prealigned?: Affine;
  /** The unknowns of an earlier run on the same images, with the same boundary and pre-alignment. */
  start?: Unknowns;
  /** Whether to return the unknowns, for a later run to start from. */
  remember?: boolean;
  /** The most voxels to solve on. */
  workingLimit?: number;
}

export interface TransportOutcome {
  transform: Transform;
  jacobian: Image;
  converged: boolean;
  residual: number;
  iterations: Iteration[];
  wideStencilShare: number;
  warnings: Warning[];
  unknowns?: Unknowns;
  transported(): Image;
  /** With a reach only. */
  change?(): Image;
}

function borderWarnings({ tissueAtBorder }: Domain, { density }: RegistrationOptions, wrapped: number): Warning[] {
  const padded = density === 'raw' ? '' : ', so they were padded';
  const percent = Number((100 * wrapped).toPrecision(2));
  const findings = [
    tissueAtBorder &&
      `Tissue reaches the border of the images${padded}. What entered or left the field of view is explained as movement.`,
    wrapped > NOTABLE_WRAPPED_SHARE &&
      `About ${percent}% of the mass left by one edge and came back by the opposite one, as the periodic boundary allows.`,
  ].filter(Boolean);
  if (findings.length === 0) return [];
  const message = `${findings.join(' ')} Fixed walls (the Neumann boundary) suit cropped images.`;
  return [{ code: 'tissue-at-border', message, remedy: { boundary: 'neumann' } }];
}

function gridWarnings({ grid, window }: Domain): Warning[] {
  return window ? [] : [coarserGridWarning(grid, false)];
}

interface Attempt extends Solution {
  forward: DisplacementField;
  global: Affine;
  gain?: Image;
}

/** Tries an earlier solution as the start, then coarse to fine, and last continuation down from a high floor. */
async function solveWithFallbacks(
  domain: Domain,
  { pair, options, start, remember }: TransportJob,
  monitor: Monitor,
): Promise<Attempt> {
  const { grid } = pair.reference;
  async function attempt(run: (hooks: SolveHooks) => Promise<Solution>): Promise<Attempt> {
    let map!: Pick<Attempt, 'forward' | 'global' | 'gain'>;
    const solution = await run({
      onProgress: monitor.onProgress,
      checkpoint: monitor.checkpoint,
      forgetPotential: !remember,
      onSolved(equation, isFinest) {
        if (isFinest) map = { forward: finalField(equation, domain, grid), global: meanMap(equation, domain) };
        if (isFinest && options.reach) map.gain = { grid: domain.grid, data: equation.readGain() };
        if (isFinest || !monitor.onLevel) return;
        const size = grid.size.map((length, axis) => Math.min(length, equation.level.size[axis]));
        monitor.onLevel(resampleField(levelField(equation, domain), resizeGrid(grid, size)));
      },
    });
    return { ...solution, ...map };
  }

  const { level } = domain;
  if (start && String(start.size) === String(level.size)) {
    const brief = { ...options, maxSteps: Math.min(options.maxSteps, WARM_STEPS) };
    const warm = await attempt((hooks) => solve(level, brief, hooks, start));
    if (warm.residual <= options.tolerance) return warm;
  }
  const direct = await attempt((hooks) => solve(level, options, hooks));
  const hopeless = direct.residual < ROUNDING_RESIDUAL || options.maxSteps < WARM_STEPS;
  if (direct.residual <= options.tolerance || hopeless) return direct;
  const gradual = await attempt((hooks) => solveByContinuation(level, options, hooks));
  return gradual.residual < direct.residual ? gradual : direct;
}

export async function transport(scope: Scope, job: TransportJob, monitor: Monitor): Promise<TransportOutcome> {
  const { pair, masses, options } = job;
  const domain = createDomain(scope, masses, options, job.prealigned, job.workingLimit);
  await monitor.checkpoint?.();
  const { unknowns, residual, iterations, wideShare, forward, global, gain } = await solveWithFallbacks(
    domain,
    job,
    monitor,
  );
  const converged = residual <= options.tolerance;
  const { jacobian, smoothed } = converged ? smoothJumps(forward) : { jacobian: jacobianOf(forward), smoothed: 0 };
  const transform = createTransform(forward, pair.template.grid, global);
  const wrapped = wrappedShare(domain, forward, masses.reference);
  const transported = lazy(transportedLater(pair, masses, domain, forward));
  return {
    transform,
    jacobian,
    converged,
    residual,
    iterations,
    wideStencilShare: wideShare,
    warnings: [...borderWarnings(domain, options, wrapped), ...gridWarnings(domain), ...jumpWarnings(smoothed)],
    unknowns: job.remember && converged ? unknowns : undefined,
    transported,
    change: gain && changeLater(pair, masses.reference, gain, options.reach!, transported),
  };
}
