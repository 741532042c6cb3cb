// Feng, Lewis and Ward, "A narrow-stencil framework for convergent numerical approximations of fully nonlinear second
// order PDEs".
import { type NarrowStencilOptions, solveNarrowStencil } from '../../../src-solver/pde/narrow-stencil/index.js';
import { errorNorms, exponential } from '../examples/dirichlet.js';
import { type Row, type PaperTable, convergedOnly, withinRow } from '../table.js';

const CELLS = [5, 11, 23, 47, 71, 95, 119];
const COLUMNS = [
  { name: 'γ = 0', options: {}, published: [1.57e-2, 3.41e-3, 7.87e-4, 1.88e-4, 8.21e-5, 4.58e-5, 2.91e-5] },
  { name: 'γ = 1', options: { gamma: 1 }, published: [4.19e-2, 9.3e-3, 2.31e-3, 5.87e-4, 2.64e-4, 1.5e-4, 9.7e-5] },
  {
    name: 'σ = −γ = 1',
    options: { gamma: -1, sigma: 1 },
    published: [1.47e-2, 3.05e-3, 7e-4, 1.67e-4, 7.31e-5, 4.08e-5, 2.6e-5],
  },
];

function errorRows(sizes: number, instead?: NarrowStencilOptions): Row[] {
  return COLUMNS.flatMap(({ name, options, published }) =>
    CELLS.slice(0, sizes).map((cells, at) => {
      const problem = exponential(0)(cells);
      const { max } = errorNorms(convergedOnly(solveNarrowStencil(problem, instead ?? options)), problem.g);
      return withinRow(`${name}, max error, ${cells} cells`, max, published[at], 1);
    }),
  );
}

export const NARROW_STENCIL_TABLE: PaperTable = {
  source: 'narrow-stencil, Tables 3 and 4',
  title: 'The Monge–Ampère equation with a numerical moment',
  note: "The paper's h is a cell's diagonal. We reach each solution by a vanishing viscosity, where the paper lowers σ.",
  rows: (full) => errorRows(full ? CELLS.length : 3),
  control: { name: 'the moment without its extra weights', rows: () => errorRows(2, {}) },
};
