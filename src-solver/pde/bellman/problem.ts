import { InputError } from '../../support/errors.js';
import type { Pair } from '../dirichlet/lattice.js';
import { checkCount, checkInterval, checkPositive } from '../checks.js';

/** One coordinate on an interval, and two on a rectangle. */
export type Coordinates = readonly number[];

/** Of one control at one time and place. What is left out is 0. */
export interface Coefficients {
  /** The columns of σ. */
  sigma?: readonly Coordinates[];
  /** b */
  drift?: Coordinates;
  /** c */
  growth?: number;
  /** f */
  source?: number;
}

/** u_t = min over the controls of ½ tr(σσᵀ D²u) + b · ∇u + c u + f, from t = 0 to `duration`. */
export interface BellmanProblem<Control> {
  /** The range of each of one or two axes. */
  domain: readonly Pair[];
  /** Along each axis. */
  cells: number;
  controls: readonly Control[];
  coefficients(control: Control, x: Coordinates, t: number): Coefficients;
  initial(x: Coordinates): number;
  /** u on the boundary. An end of an interval may have null, if nothing diffuses there and no drift points outwards. */
  boundary: 'periodic' | ((x: Coordinates, t: number) => number | null);
  duration: number;
  steps: number;
}

/** On an interval, and along each side of a rectangle. */
const MOST_CELLS = [1_000_000, 1024];
const MOST_STEPS = 10_000_000;

export function checkProblem<Control>({
  domain,
  cells,
  controls,
  boundary,
  duration,
  steps,
}: BellmanProblem<Control>): void {
  checkCount('The number of axes', domain.length, 1, 2);
  for (const side of domain) checkInterval(side);
  checkCount('cells', cells, 3, MOST_CELLS[domain.length - 1]);
  checkCount('steps', steps, 1, MOST_STEPS);
  checkPositive('duration', duration);
  if (controls.length === 0) throw new InputError('There must be at least one control.');
  if (boundary !== 'periodic' && typeof boundary !== 'function') {
    throw new InputError(`The boundary must be "periodic" or a function, not "${String(boundary)}".`);
  }
}

export function checkCoefficients({ sigma = [], drift }: Coefficients, axes: number): void {
  let fits = !drift || drift.length === axes;
  for (const column of sigma) fits &&= column.length === axes;
  if (!fits)
    throw new InputError(`The drift and each column of sigma need one number for each axis, which is ${axes}.`);
}
