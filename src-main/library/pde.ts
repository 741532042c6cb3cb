// The public interface of `mongereg/pde`: the papers' solvers, one folder to a line.
export { InputError } from '../../src-solver/support/errors.js';
export * from '../../src-solver/pde/dirichlet/index.js';
export * from '../../src-solver/pde/meshes/index.js';
export * from '../../src-solver/pde/directional/index.js';
export * from '../../src-solver/pde/quadtree/index.js';
export * from '../../src-solver/pde/lagrangian-graph/index.js';
export * from '../../src-solver/pde/sphere/index.js';
export * from '../../src-solver/pde/least-squares/index.js';
export * from '../../src-solver/pde/hybridizable/index.js';
export * from '../../src-solver/pde/quadrature/index.js';
export * from '../../src-solver/pde/narrow-stencil/index.js';
export * from '../../src-solver/pde/galerkin-1d/index.js';
export * from '../../src-solver/pde/bellman/index.js';
export * from '../../src-solver/pde/reduced-basis/index.js';
