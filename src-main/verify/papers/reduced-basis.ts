// Hou, Chen and Xia, "Fast L² optimal mass transport via reduced basis methods for the Monge–Ampère equation": the
// paper's own scheme, and the reduced basis over it.
import {
  type NodeMap,
  type TransportFamily,
  solveRectangleTransport,
  trainReducedBasis,
} from '../../../src-solver/pde/reduced-basis/index.js';
import { type Row, type PaperTable, atMost, convergedOnly, ownRow, timesRow } from '../table.js';
import { RIPPLE_ERRORS, ripples } from '../examples/transport.js';
import { largest } from '../measure/transport.js';

const CENTRED = { x: [-0.5, 0.5], y: [-0.5, 0.5] } as const;
const UNIT = { x: [0, 1], y: [0, 1] } as const;

function rippleFamily(cells: number): TransportFamily {
  return {
    domain: CENTRED,
    onto: CENTRED,
    cells,
    densities([mu]) {
      const { density } = ripples(8 / mu);
      return { source: (x, y) => density([x, y]), target: () => 1 };
    },
  };
}

function movingRing(cells: number): TransportFamily {
  return {
    domain: UNIT,
    onto: UNIT,
    cells,
    densities: ([mu]) => ({
      source: () => 1,
      target: (x, y) => 1 + 5 * Math.exp(-50 * Math.abs((x - 0.5 - mu) ** 2 + (y - 0.5) ** 2 - 0.09)),
    }),
  };
}

function fullModelRows(sizes: number, moment: number): Row[] {
  return Object.entries(RIPPLE_ERRORS)
    .slice(0, sizes)
    .map(([nodes, published]) => {
      const family = rippleFamily(Number(nodes) - 1);
      const { lattice, x, y } = convergedOnly(
        solveRectangleTransport({ ...family, ...family.densities([8]) }, { moment }),
      );
      const { trueMap } = ripples(1);
      const errors = [x, y].map((values, axis) =>
        values.map(
          (value, node) =>
            value - trueMap([lattice.x(node % lattice.stride), lattice.y(Math.floor(node / lattice.stride))])[axis],
        ),
      );
      return timesRow(`max error, ${nodes}²`, largest(errors), published, 1);
    });
}

interface Trial {
  name: string;
  family: TransportFamily;
  moment: number;
  /** The ends of the parameter's range, and the intervals into which the training set divides it. */
  range: [number, number, number];
  /** The sizes of basis, each with the largest error of the map that we allow it. */
  limits: [number, number][];
}

/** The members on which a basis is tested lie midway between two of the training set, at these shares of the range. */
const TESTED = [0.01, 0.3, 0.55, 0.8];

function distance(a: NodeMap, b: NodeMap): number {
  return largest((['x', 'y'] as const).map((axis) => a[axis].map((value, node) => value - b[axis][node])));
}

/** @param isReduced If not, the answer is the nearest member that was solved in full. */
function basisRows({ name, family, moment, range: [from, to, intervals], limits }: Trial, isReduced: boolean): Row[] {
  const at = (place: number): number[] => [from + ((to - from) * place) / intervals];
  const training = Array.from({ length: intervals + 1 }, (_, place) => at(place));
  const inFull = (member: readonly number[]): NodeMap =>
    convergedOnly(solveRectangleTransport({ ...family, ...family.densities(member) }, { moment }));
  const tested = TESTED.map((share) => at(Math.floor(share * intervals) + 0.5));
  const truths = tested.map(inFull);
  return limits.map(([size, limit]) => {
    const { solve, chosen } = trainReducedBasis(family, { training, size, moment });
    const nearest = ([mu]: number[]): readonly number[] =>
      chosen.reduce((a, b) => (Math.abs(a[0] - mu) <= Math.abs(b[0] - mu) ? a : b));
    const errors = tested.map((member, k) =>
      distance(isReduced ? solve(member).map() : inFull(nearest(member)), truths[k]),
    );
    return ownRow(`${name}, max error of the map, N = ${size}`, Math.max(...errors), atMost(limit));
  });
}

function trials(full: boolean): Trial[] {
  return [
    {
      name: 'Test 1',
      family: rippleFamily(full ? 48 : 16),
      moment: 0,
      range: [5, 20, full ? 75 : 15],
      limits: [
        [2, 1e-4],
        [7, 1e-8],
      ],
    },
    {
      name: 'Test 3',
      family: movingRing(full ? 48 : 16),
      moment: 50,
      range: [0, 1, full ? 50 : 25],
      limits: [[15, 2e-3]],
    },
  ];
}

export const REDUCED_BASIS_TABLES: PaperTable[] = [
  {
    source: 'transport-boundary, Table 2',
    title: "Test 2 by the paper's own scheme",
    note: 'We difference the cross derivative centrally and mirror the potential in the walls, so the figures are bounds.',
    rows: (full) => fullModelRows(full ? 4 : 3, 0),
    control: { name: 'a needless moment of weight 10', rows: () => fullModelRows(2, 10) },
  },
  {
    source: 'transport-boundary, Section 4.2',
    title: 'A reduced basis of N full solutions',
    note:
      'The paper plots its errors, and prints only run times. The error is against the full scheme, on members outside the ' +
      'training set. We choose each new member by its residual over the whole grid, and collocate at 3N nodes. The paper takes 2N for both.',
    rows: (full) => trials(full).flatMap((trial) => basisRows(trial, true)),
    control: { name: 'the nearest full solution, unchanged', rows: () => basisRows(trials(false)[0], false) },
  },
];
