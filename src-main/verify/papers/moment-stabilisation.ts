// Lewis and Xue, "Numerical moment stabilization of central difference approximations for linear stationary
// reaction-convection-diffusion equations with applications to stationary Hamilton-Jacobi equations".
import {
  type HamiltonJacobiOptions,
  type HamiltonJacobiProblem,
  solveHamiltonJacobi,
} from '../../../src-solver/pde/narrow-stencil/index.js';
import { errorNorms } from '../examples/dirichlet.js';
import { type Row, type PaperTable, convergedOnly, withinRow } from '../table.js';

const CELLS = [9, 19, 39, 59, 79, 119];
const exact = (x: number, y: number): number => Math.exp(x * y);

interface Column {
  name: string;
  optionsAt(h: number): HamiltonJacobiOptions;
  max: number[];
  l2: number[];
}

function checks(H: HamiltonJacobiProblem['H'], columns: Column[]): Pick<PaperTable, 'rows' | 'control'> {
  const rowsOf = (sizes: number, instead?: Column['optionsAt']): Row[] =>
    columns.flatMap(({ name, optionsAt, max, l2 }) =>
      CELLS.slice(0, sizes).flatMap((cells, at) => {
        const problem = { domain: { x: [0, 1], y: [0, 1] }, cells, H, g: exact } as const;
        const errors = errorNorms(
          convergedOnly(solveHamiltonJacobi(problem, (instead ?? optionsAt)(1 / cells))),
          exact,
        );
        return [
          withinRow(`${name}, max error, ${cells} cells`, errors.max, max[at], 1),
          withinRow(`${name}, ℓ² error, ${cells} cells`, errors.l2, l2[at], 1),
        ];
      }),
    );
  return {
    rows: (full) => rowsOf(full ? CELLS.length : 3),
    control: { name: 'the Lax–Friedrichs scheme', rows: () => rowsOf(2, (h) => ({ viscosity: h, moment: 0 })) },
  };
}

export const MOMENT_TABLES: PaperTable[] = [
  {
    source: 'moment-stabilisation, Table 7.9',
    title: 'Linear convection, with linear ghost values',
    note: "The paper's caption says γ = h, but its figures are those of 4h. Its h is a cell's diagonal, and ours is the side.",
    ...checks(
      ({ ux, uy }, x, y) => ux + uy - (x + y) * exact(x, y),
      [
        {
          name: 'γ = 4',
          optionsAt: () => ({ moment: 4 }),
          max: [5.05e-2, 2.52e-2, 1.26e-2, 8.09e-3, 5.93e-3, 3.74e-3],
          l2: [2.4e-2, 7.86e-3, 2.8e-3, 1.54e-3, 1.01e-3, 5.63e-4],
        },
        {
          name: 'γ = 4h',
          optionsAt: () => ({}),
          max: [2.22e-2, 7.96e-3, 2.42e-3, 1.15e-3, 6.67e-4, 3.06e-4],
          l2: [6.74e-3, 1.49e-3, 3.21e-4, 1.33e-4, 7.14e-5, 3.02e-5],
        },
      ],
    ),
  },
  {
    source: 'moment-stabilisation, Table 7.13',
    title: '|∇u| + u = f, with quadratic ghost values',
    ...checks(
      ({ u, ux, uy }, x, y) => Math.hypot(ux, uy) + u - (Math.hypot(x, y) + 1) * exact(x, y),
      [
        {
          name: 'γ = 4h',
          optionsAt: () => ({ ghosts: 'quadratic' }),
          max: [1.52e-2, 7.36e-3, 2.73e-3, 1.39e-3, 8.4e-4, 4.01e-4],
          l2: [4.26e-3, 1.16e-3, 2.72e-4, 1.13e-4, 6.06e-5, 2.51e-5],
        },
      ],
    ),
  },
];
