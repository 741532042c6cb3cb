// Nochetto and Ntogkas, "Convergent two-scale filtered scheme for the Monge–Ampère equation".
import { centralScheme } from '../../../src-solver/pde/dirichlet/schemes/compact.js';
import type { DirichletOptions, SchemeName } from '../../../src-solver/pde/dirichlet/solve.js';
import { type Example, cornerCone, exponential, ring } from '../examples/dirichlet.js';
import { runs } from '../measure/dirichlet.js';
import { type PaperTable, type Row, atLeast, atMost, onOtherTerms, ownRow, timesRow } from '../table.js';

const IDLE_FILTER =
  "Our error is smaller, but it is that of central differences alone: our filter fires at no node, where the paper's, " +
  'over quadratic finite elements, fires at 8 to 10,825.';

function filterRows(example: Example, largest: number, scheme: SchemeName, published: number[]): Row[] {
  const filtered = runs(example, largest, { scheme });
  const monotone = runs(example, largest, { scheme: 'wide' });
  return [
    ...filtered.map(({ cells, errors, solution }, at) => {
      const row = timesRow(`max error, h = 1/${cells}`, errors.max, published[at], 1);
      return solution.wideShare === 0 ? onOtherTerms(row, IDLE_FILTER) : row;
    }),
    ...filtered.map(({ cells, errors }, at) =>
      ownRow(`monotone error over filtered, h = 1/${cells}`, monotone[at].errors.max / errors.max, atLeast(5)),
    ),
  ];
}

function checks(example: Example, published: number[]): Pick<PaperTable, 'rows' | 'control'> {
  return {
    rows: (full) => filterRows(example, full ? 512 : 128, 'filtered', published),
    control: {
      name: 'a filter that always takes the monotone operator',
      rows: () => filterRows(example, 32, 'wide', published),
    },
  };
}

function singularRows(largest: number, scheme: DirichletOptions['scheme']): Row[] {
  const monotone = runs(cornerCone, largest, { scheme: 'wide' });
  return runs(cornerCone, largest, { scheme }).flatMap(({ cells, errors, solution }, at) => [
    ownRow(`max error, h = 1/${cells}`, errors.max, atMost(monotone[at].errors.max, '≤ the monotone one')),
    ownRow(
      `nodes where the filter fires, h = 1/${cells}`,
      Math.round(solution.wideShare * solution.lattice.unknowns),
      atLeast(1),
    ),
  ]);
}

export const FILTERED_SCHEME_TABLES: PaperTable[] = [
  {
    source: 'filtered-scheme, Table 2',
    title: 'A smooth Hessian',
    note: 'We filter central differences against the wide stencil, both in HJB form.',
    ...checks(exponential(0), [1.01e-3, 3.16e-4, 1.2e-4, 5e-5, 1.99e-5]),
  },
  {
    source: 'filtered-scheme, Table 3',
    title: 'A discontinuous Hessian',
    ...checks(ring(0.2), [5.5e-4, 2.48e-4, 1.4e-4, 7.58e-5, 4.89e-5]),
  },
  {
    source: 'filtered-scheme, on a singular solution',
    title: 'A cone with its apex in a corner',
    note:
      "On the paper's two examples our filter never fires. Here it does, and central differences without it are less " +
      'accurate than the monotone scheme.',
    rows: (full) => singularRows(full ? 128 : 64, 'filtered'),
    control: {
      name: 'central differences without the filter',
      rows: () => singularRows(32, centralScheme).slice(0, 1),
    },
  },
];
