// Nochetto and Ntogkas, "Convergent two-scale filtered scheme for the Monge–Ampère equation".
import { centralScheme } from '../../../src-solver/pde/dirichlet/schemes/compact.js';
import type { DirichletOptions, SchemeName } from '../../../src-solver/pde/dirichlet/solve.js';
import { type Example, cornerCone, exponential, ring } from '../examples/dirichlet.js';
import { runs } from '../measure/dirichlet.js';
import { type Row, type PaperTable, atLeast, atMost, ownRow, timesRow } from '../table.js';

interface Published {
  filtered: number[];
  monotone: number[];
}

function filterRows(example: Example, largest: number, scheme: SchemeName, published: Published): Row[] {
  const filtered = runs(example, largest, { scheme });
  const monotone = runs(example, largest, { scheme: 'wide' });
  return [
    ...filtered.map(({ cells, errors }, at) =>
      timesRow(`max error, h = 1/${cells}`, errors.max, published.filtered[at], 1),
    ),
    ...filtered.map(({ cells, errors }, at) => {
      const publishedGain = published.monotone[at] / published.filtered[at];
      return ownRow(
        `monotone error over filtered, h = 1/${cells}`,
        monotone[at].errors.max / errors.max,
        publishedGain,
        atLeast(5),
      );
    }),
  ];
}

function checks(example: Example, published: Published): Pick<PaperTable, 'rows' | 'control'> {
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
    ownRow(`max error, h = 1/${cells}`, errors.max, null, atMost(monotone[at].errors.max, '≤ the monotone one')),
    ownRow(
      `nodes where the filter fires, h = 1/${cells}`,
      Math.round(solution.wideShare * solution.lattice.unknowns),
      null,
      atLeast(1),
    ),
  ]);
}

export const FILTERED_SCHEME_TABLES: PaperTable[] = [
  {
    source: 'filtered-scheme, Table 2',
    title: 'A smooth Hessian',
    note:
      "We filter central differences against the wide stencil, both in HJB form. The paper's accurate operator uses " +
      'quadratic finite elements, so the figures are bounds and not digits to match.',
    ...checks(exponential(0), {
      filtered: [1.01e-3, 3.16e-4, 1.2e-4, 5e-5, 1.99e-5],
      monotone: [5.4e-3, 2.8e-3, 1.5e-3, 7.8e-4, 6.4e-4],
    }),
  },
  {
    source: 'filtered-scheme, Table 3',
    title: 'A discontinuous Hessian',
    ...checks(ring(0.2), {
      filtered: [5.5e-4, 2.48e-4, 1.4e-4, 7.58e-5, 4.89e-5],
      monotone: [4e-3, 1.9e-3, 9e-4, 5.7e-4, 3.83e-4],
    }),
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
