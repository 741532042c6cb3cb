import { resolveOptions } from '../../../src-solver/methods/schema.js';
import type { RegistrationOptions } from '../../../src-solver/contract/options.js';
import { register } from '../../../src-solver/workflows/pair/register.js';
import type { KnownPair } from '../../../src-shared/samples/thesis.js';
import { mapErrors } from '../examples/transport.js';

/** For exact solutions: the densities as they are, solved far below the error of the scheme. */
export const EXACTLY = { density: 'raw', tolerance: 1e-8 } as const;

/** Returns the error of each component of the map that it finds. */
export type PairSolver = (pair: KnownPair, options: Partial<RegistrationOptions>) => Promise<Float64Array[]>;

/** Registers a pair as `mongereg register` would, and returns the error of each component of the map. */
export async function registrationErrors(
  pair: KnownPair,
  options: Partial<RegistrationOptions>,
): Promise<Float64Array[]> {
  const { transform, report } = await register(pair, resolveOptions({ ...options, check: false }));
  if (!report.converged) {
    throw new Error(`The solve at ${pair.reference.grid.size.join(' × ')} stopped at the residual ${report.residual}.`);
  }
  return mapErrors(transform.field(), pair);
}

/** A control: every point stays where it is. */
export const identityMap: PairSolver = async (pair) => {
  const { grid, data } = pair.reference;
  return mapErrors({ grid, components: grid.size.map(() => new Float32Array(data.length)) }, pair);
};

export function largest(components: Float64Array[]): number {
  return Math.max(...components.map((values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)));
}

/** One at a time, since the solves share the kernels' threads. */
export async function inTurn<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) results.push(await work(item));
  return results;
}
