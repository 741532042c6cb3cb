// Runs any method from a given map χ. The method finds ψ between the reference and the template as χ places it, and
// the result is χ(ψ(x)): the chain itself, so that no image of the result is resampled twice.
import type { Grid } from '../image/grid.js';
import { composeAffine, determinant, translationAffine } from '../image/matrix.js';
import type { RunContext, Solution, Solve } from '../contract/solve.js';
import type { Method } from '../contract/method.js';
import type { RegistrationOptions } from '../contract/options.js';
import type { ImagePair, Monitor } from '../contract/registration.js';
import { InputError } from '../support/errors.js';
import { type Chain, affineChain, isLinear, soleField } from '../transform/chain.js';
import { transformFromChain } from '../transform/chain-transform.js';
import { chainField } from '../transform/evaluate-chain.js';
import { createTransform } from '../transform/invert.js';
import type { Start } from './initial.js';
import { placedPair } from './placed-pair.js';

/**
 * ψ may lead out of the reference, where another program's field or B-spline would drop to no displacement at once and
 * so tear the map. There the start goes on as its global part does, like every result of ours.
 */
function extended({ chain, global }: Start, grid: Grid): Start {
  return { chain: isLinear(chain) ? chain : [{ kind: 'extended', chain, grid, global }], global };
}

function previewingThrough(chain: Chain, monitor: Monitor): Monitor {
  if (!monitor.onLevel) return monitor;
  return {
    ...monitor,
    onLevel: (field) => monitor.onLevel?.(chainField([{ kind: 'field', ...field }, ...chain], field.grid)),
  };
}

/** Solves between the reference and the template as `start` places it. */
export type SolvePlaced = (
  pair: ImagePair,
  start: Start,
  options: RegistrationOptions,
  context: RunContext,
) => Promise<Solution>;

export interface Solver extends Pick<Method, 'takesStart' | 'options' | 'traits'> {
  run: Solve;
  /** For a method that must place the template in its own way. */
  runPlaced?: SolvePlaced;
}

export async function runFrom(
  given: Start | undefined,
  solver: Solver,
  images: ImagePair,
  options: RegistrationOptions,
  context: RunContext,
): Promise<Solution> {
  const { run, runPlaced } = solver;
  const pair = { ...images, initial: undefined };
  if (!given) return run(pair, options, context);
  // No method refines a reflection itself, so it is applied first like any other chain.
  if (solver.takesStart === 'matrix' && isLinear(given.chain) && determinant(given.global.matrix) > 0)
    return run(pair, options, { ...context, start: given.global });
  if (options.symmetric && solver.options.symmetric)
    throw new InputError(
      'A symmetric alignment can start only from a matrix, since a deformation would resample one image alone.',
    );

  const [{ template, reference }, { monitor, workingLimit }] = [pair, context];
  const { deforms } = solver.traits(options);
  const start = extended(given, reference.grid);
  monitor.onProgress?.({ stage: 'Placing the template', fraction: 0 });
  await monitor.checkpoint?.();
  const inPlace = {
    workingLimit,
    monitor: previewingThrough(start.chain, monitor),
    start: translationAffine(reference.grid.size.map(() => 0)),
  };
  const { transform, maps, findings } = await (runPlaced?.(pair, start, options, inPlace) ??
    run(placedPair(pair, start), options, inPlace));
  const found = deforms ? transform.chain : affineChain(transform.global);
  const global = composeAffine(start.global, transform.global);
  const joined = transformFromChain([...found, ...start.chain], reference.grid, template.grid, global);
  // A field and then a matrix are exactly one field, which is half as much to hold.
  const isField = soleField(found) && isLinear(start.chain);
  const whole = isField ? createTransform(joined.field(), template.grid, global) : joined;
  return { transform: whole, maps, findings };
}
