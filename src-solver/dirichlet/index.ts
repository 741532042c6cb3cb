export type { Boundary } from './boundary.js';
export type { Lattice, PlaneFunction, Rectangle } from './lattice.js';
export type { DirichletIteration } from './policy-iteration.js';
export type { DirichletProblem } from './problem.js';
export { type FilterOptions, filteredScheme } from './schemes/filtered.js';
export { mixedScheme } from './schemes/mixed.js';
export type { NodeOperator, Scheme } from './schemes/scheme.js';
export { type WideOptions, wideScheme } from './schemes/wide.js';
export { type DirichletOptions, type DirichletSolution, solveDirichlet } from './solve.js';
