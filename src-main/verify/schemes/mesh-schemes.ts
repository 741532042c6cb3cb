// The Monge–Ampère schemes on meshes and point clouds, each set to solve a problem that is posed on a grid.
import { solvePointCloud, solveSemiLagrangian } from '../../../src-solver/pde/directional/index.js';
import type { DirichletProblem } from '../../../src-solver/pde/dirichlet/problem.js';
import { solveHybridizable } from '../../../src-solver/pde/hybridizable/index.js';
import { solveLeastSquares } from '../../../src-solver/pde/least-squares/index.js';
import { type MongeAmpereProblem, type NodalSolution, rectangleDomain } from '../../../src-solver/pde/meshes/index.js';
import { solveQuadtree } from '../../../src-solver/pde/quadtree/index.js';

export interface MeshScheme {
  name: string;
  solve(problem: DirichletProblem): NodalSolution;
}

function scheme(
  name: string,
  solve: (problem: MongeAmpereProblem, options: { spacing: number }) => NodalSolution,
): MeshScheme {
  return {
    name,
    solve: ({ domain, cells, f, g }) =>
      solve(
        { domain: rectangleDomain(domain), f, g },
        { spacing: (domain.x[1] - domain.x[0]) / (typeof cells === 'number' ? cells : cells[0]) },
      ),
  };
}

export const MESH_SCHEMES: readonly MeshScheme[] = [
  scheme('semi-Lagrangian', solveSemiLagrangian),
  scheme('point cloud', solvePointCloud),
  scheme('quadtree', solveQuadtree),
  scheme('least squares', solveLeastSquares),
  scheme('hybridizable Galerkin', solveHybridizable),
];
