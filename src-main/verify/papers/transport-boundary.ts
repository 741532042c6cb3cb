// Hou, Chen and Xia, "Fast L² optimal mass transport via reduced basis methods for the Monge–Ampère equation".
import { withScopeAsync } from '../../../src-solver/kernels/memory.js';
import { measureMasses } from '../../../src-solver/mass/masses.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { type TransportJob, transport } from '../../../src-solver/methods/transport/transport.js';
import {
  type PaperTable,
  type Row,
  atLeast,
  atMost,
  boundedRow,
  convergedOnly,
  knownMiss,
  orderOf,
  ownRow,
  timesRow,
} from '../table.js';
import { RIPPLE_ERRORS, gaussianRectangles, mapErrors, rippledSquare } from '../examples/transport.js';
import { EXACTLY, type PairSolver, identityMap, inTurn, largest, registrationErrors } from '../measure/transport.js';

const SIZES = [31, 65, 127, 255, 511];
const TEST_1 = [5.88e-15, 7.11e-15, 2.89e-14, 5.68e-14, 7.17e-14];
const WALLS = { ...EXACTLY, boundary: 'neumann' } as const;
/** The spacing of 32-bit numbers at 1, the size of Test 1's displacement. */
const SINGLE_PRECISION = 2 ** -23;
const ROUNDING_MISS = "The paper's figures are 64-bit rounding, and our images and fields hold 32-bit numbers.";
const COARSE_MISS =
  'The grid has under eight points to a ripple, which is too few for the scheme of register. The ' +
  "paper's own scheme meets this figure: see its Table 2.";

function solveFrom(pair: TransportJob['pair'], start?: TransportJob['start']): ReturnType<typeof transport> {
  const options = resolveOptions(WALLS);
  return withScopeAsync(async (scope) =>
    convergedOnly(
      await transport(scope, { pair, masses: measureMasses(scope, pair, 'raw'), options, start, remember: true }, {}),
    ),
  );
}

/** The usual first guess is already exact here, so the solve starts from the map for a uniform reference. */
async function linearRows(sizes: number[], staysAtStart: boolean): Promise<Row[]> {
  const rows = await inTurn(sizes, async (size) => {
    const pair = gaussianRectangles(size);
    const start = await solveFrom({
      ...pair,
      reference: { ...pair.reference, data: pair.reference.data.map(() => 1) },
    });
    const { transform, iterations } = staysAtStart ? start : await solveFrom(pair, start.unknowns);
    const rule = atMost(SINGLE_PRECISION, '≤ 32-bit rounding');
    return [
      knownMiss(
        timesRow(`max error, ${size}²`, largest(mapErrors(transform.field(), pair)), TEST_1[SIZES.indexOf(size)], 1),
        rule,
        ROUNDING_MISS,
      ),
      ownRow(`iterations, ${size}²`, iterations.length, atLeast(1)),
    ];
  });
  return rows.flat();
}

/** The paper's two coarsest grids. */
function coarseRippleRows(): Promise<Row[]> {
  return inTurn([15, 31], async (size) => {
    const error = largest(await registrationErrors(rippledSquare(size), WALLS));
    const row = timesRow(`max error, ${size}²`, error, RIPPLE_ERRORS[size], 1);
    return knownMiss(row, atMost(2 / size ** 2, '≤ 2h²'), COARSE_MISS);
  });
}

async function rippleRows(solve: PairSolver, full: boolean): Promise<Row[]> {
  const sizes = SIZES.slice(1, full ? 5 : 4);
  const errors = await inTurn(sizes, async (size) => largest(await solve(rippledSquare(size), WALLS)));
  const published = sizes.map((size) => RIPPLE_ERRORS[size]);
  return [
    ...errors.map((error, at) => timesRow(`max error, ${sizes[at]}²`, error, published[at], 1)),
    boundedRow('order', orderOf(sizes, errors), orderOf(sizes, published), atLeast(1.9)),
  ];
}

export const TRANSPORT_BOUNDARY_TABLES: PaperTable[] = [
  {
    source: 'transport-boundary, Test 1',
    title: 'A square onto a rectangle',
    note:
      'We start from the map for another density. ' +
      'The map is linear, so both schemes are exact, which is better than second order, and only rounding remains.',
    rows: (full) => linearRows(SIZES.slice(0, full ? 5 : 3), false),
    control: { name: 'a solver that stays at its start', rows: () => linearRows([31], true) },
  },
  {
    source: 'transport-boundary, Test 2',
    title: 'A rippled density onto a uniform one',
    note: 'The order is taken from 65² on.',
    rows: async (full) => [...(await coarseRippleRows()), ...(await rippleRows(registrationErrors, full))],
    control: { name: 'the identity map', rows: () => rippleRows(identityMap, false) },
  },
];
