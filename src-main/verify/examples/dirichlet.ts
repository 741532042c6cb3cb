// The papers' Dirichlet problems.
import type { PlaneFunction, Rectangle } from '../../../src-solver/pde/dirichlet/lattice.js';
import type { DirichletProblem } from '../../../src-solver/pde/dirichlet/problem.js';
import type { DirichletSolution } from '../../../src-solver/pde/dirichlet/solve.js';

/** A problem at any number of cells. In all but `flatWalls`, g is the exact solution throughout. */
export type Example = (cells: number) => DirichletProblem;

function square(from: number, to: number): Rectangle {
  return { x: [from, to], y: [from, to] };
}

export function exponential(from: number): Example {
  return (cells) => ({
    domain: square(from, 1),
    cells,
    f: (x, y) => (1 + x * x + y * y) * Math.exp(x * x + y * y),
    g: (x, y) => Math.exp((x * x + y * y) / 2),
  });
}

export const singularCorner: Example = (cells) => ({
  domain: square(0, 1),
  cells,
  f: (x, y) => 2 / (2 - x * x - y * y) ** 2,
  g: (x, y) => -Math.sqrt(2 - x * x - y * y),
});

/** Flat inside a circle, across which the Hessian jumps. */
export function ring(radius: number): Example {
  return (cells) => ({
    domain: square(-0.5, 0.5),
    cells,
    f: (x, y) => Math.max(1 - radius / Math.sqrt(x * x + y * y), 0),
    g: (x, y) => Math.max(Math.sqrt(x * x + y * y) - radius, 0) ** 2 / 2,
  });
}

/** f is a point mass, given to the central node. */
export function coneOfMass(mass: number): Example {
  return (cells) => ({
    domain: square(-0.5, 0.5),
    cells,
    f: (x, y) => (Math.hypot(x, y) * cells < 0.5 ? mass * cells ** 2 : 0),
    g: (x, y) => Math.sqrt(x * x + y * y),
  });
}

/** The mass is the determinant that the 7-point stencil assigns to the apex, times h². */
export const cone: Example = coneOfMass(4 * Math.SQRT2 - 2);

/** A cone whose apex lies in a corner, so that f = 0 throughout and the Hessian is unbounded. */
export const cornerCone: Example = (cells) => ({ domain: square(0, 1), cells, f: () => 0, g: Math.hypot });

export const flatWalls: Example = (cells) => ({ domain: square(-0.5, 0.5), cells, f: () => 1, g: () => 0 });

export const diagonalValley: Example = (cells) => ({
  domain: square(-1, 1),
  cells,
  f: (x, y) => 1 + 24 * (x + y) ** 2,
  g: (x, y) => (x * x + y * y) / 2 + (x + y) ** 4,
});

export function errorNorms(
  { lattice, u }: Pick<DirichletSolution, 'lattice' | 'u'>,
  exact: PlaneFunction,
): { max: number; l2: number } {
  let [max, sum] = [0, 0];
  lattice.forEachInner((i, j) => {
    const error = u[lattice.node(i, j)] - exact(lattice.x(i), lattice.y(j));
    max = Math.max(max, Math.abs(error));
    sum += error * error;
  });
  return { max, l2: Math.sqrt(sum * lattice.stepX * lattice.stepY) };
}
