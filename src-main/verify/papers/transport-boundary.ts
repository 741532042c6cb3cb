// Hou, Chen and Xia, "Fast L² optimal mass transport via reduced basis methods for the Monge–Ampère equation".
import { withScopeAsync } from '../../../src-solver/kernels/memory.js';
import { measureMasses } from '../../../src-solver/mass/masses.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { type TransportJob, transport } from '../../../src-solver/methods/transport/transport.js';
import {
  type Row,
  type PaperTable,
  atLeast,
  atMost,
  boundedRow,
  convergedOnly,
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
      ownRow(`max error, ${size}²`, largest(mapErrors(transform.forward, pair)), TEST_1[SIZES.indexOf(size)], rule),
      ownRow(`iterations, ${size}²`, iterations.length, null, atLeast(1)),
    ];
  });
  return rows.flat();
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
      'The map is linear, so both schemes are exact, which is better than second order, and only rounding remains. ' +
      "The paper's figures are 64-bit rounding. We cannot meet them, as our images and fields hold 32-bit numbers.",
    rows: (full) => linearRows(SIZES.slice(0, full ? 5 : 3), false),
    control: { name: 'a solver that stays at its start', rows: () => linearRows([31], true) },
  },
  {
    source: 'transport-boundary, Test 2',
    title: 'A rippled density onto a uniform one',
    note:
      "The paper's two coarsest grids have under eight points to a ripple and are not compared. At 31² our error is " +
      '1.2e-3, above its 7.47e-4.',
    rows: (full) => rippleRows(registrationErrors, full),
    control: { name: 'the identity map', rows: () => rippleRows(identityMap, false) },
  },
];
