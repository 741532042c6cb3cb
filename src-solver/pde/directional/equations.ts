// Equations in the two eigenvalues of the Hessian, written so that they fall as either eigenvalue rises.
import { InputError } from '../../support/errors.js';
import { checkPositive } from '../checks.js';
import type { PlaneFunction } from '../dirichlet/lattice.js';
import type { ConvexDomain } from '../meshes/domain.js';
import { type MongeAmpereProblem, checkedFunction, sampleAt } from '../meshes/problem.js';
import type { Nodes } from './cloud.js';

/** α λ₊ + λ₋ = 0 for the greater and lesser eigenvalues of D²u, with u = g on the boundary. */
export interface PucciProblem {
  domain: ConvexDomain;
  alpha: number;
  g: PlaneFunction;
}

/** The greatest convex function below the obstacle, with u = g on the boundary. */
export interface ConvexEnvelopeProblem {
  domain: ConvexDomain;
  obstacle: PlaneFunction;
  /** The default is the obstacle. */
  g?: PlaneFunction;
}

export type EigenvalueProblem = MongeAmpereProblem | PucciProblem | ConvexEnvelopeProblem;

/** A residual, and its derivatives by the lesser eigenvalue, the greater one, and u. */
export interface Linearised {
  value: number;
  byLow: number;
  byHigh: number;
  byU: number;
}

export interface EigenvalueEquation {
  /** Whether it is a maximum of linear equations in two perpendicular second derivatives. */
  readonly isBellman: boolean;
  at(node: number, low: number, high: number, u: number): Linearised;
  /** Half the Laplacian of a first guess. */
  meanCurvature(node: number): number;
}

/**
 * low · high = f with neither negative, as the Bellman equation max over t of 2√(f t (1 − t)) − t low − (1 − t) high = 0
 * (Feng and Jensen, Section 3). The maximum is taken in closed form. Also gives the derivative by f.
 */
export function mongeAmpere(low: number, high: number, f: number): Linearised & { byF: number } {
  const half = (high - low) / 2;
  const root = Math.sqrt(half * half + f);
  const tilt = root > 0 ? half / root : 0;
  return {
    value: root - (low + high) / 2,
    byLow: -(1 + tilt) / 2,
    byHigh: -(1 - tilt) / 2,
    byU: 0,
    byF: root > 0 ? 0.5 / root : 0,
  };
}

export function mongeAmpereEquation(f: PlaneFunction, { points, inner }: Nodes): EigenvalueEquation {
  const source = sampleAt(points, inner, checkedFunction('f', f, true));
  return {
    isBellman: true,
    at: (node, low, high) => mongeAmpere(low, high, source[node]),
    meanCurvature: (node) => Math.sqrt(source[node]),
  };
}

function pucciEquation(alpha: number): EigenvalueEquation {
  checkPositive('alpha', alpha);
  const [byLow, byHigh] = [-1 / (1 + alpha), -alpha / (1 + alpha)];
  return {
    isBellman: false,
    at: (_, low, high) => ({ value: byLow * low + byHigh * high, byLow, byHigh, byU: 0 }),
    meanCurvature: () => 0,
  };
}

/** max(−low, u − obstacle) = 0. The second part is divided by spacing², to give it the units of the first. */
function envelopeEquation(obstacle: PlaneFunction, { points, inner }: Nodes, spacing: number): EigenvalueEquation {
  const ceiling = sampleAt(points, inner, checkedFunction('obstacle', obstacle));
  const byU = 1 / spacing ** 2;
  return {
    isBellman: true,
    at(node, low, _, u) {
      const excess = byU * (u - ceiling[node]);
      return excess > -low
        ? { value: excess, byLow: 0, byHigh: 0, byU }
        : { value: -low, byLow: -1, byHigh: 0, byU: 0 };
    },
    meanCurvature: () => 0,
  };
}

export function equationOf(
  problem: EigenvalueProblem,
  nodes: Nodes,
  spacing: number,
): { equation: EigenvalueEquation; g: PlaneFunction } {
  if (['f', 'alpha', 'obstacle'].filter((key) => key in problem).length !== 1) {
    throw new InputError('Give one of f (Monge–Ampère), alpha (Pucci) and obstacle (convex envelope).');
  }
  if ('f' in problem) return { equation: mongeAmpereEquation(problem.f, nodes), g: problem.g };
  if ('alpha' in problem) return { equation: pucciEquation(problem.alpha), g: problem.g };
  return { equation: envelopeEquation(problem.obstacle, nodes, spacing), g: problem.g ?? problem.obstacle };
}
