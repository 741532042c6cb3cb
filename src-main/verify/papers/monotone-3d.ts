// Hamfeldt and Lesniewski, "Convergent finite difference methods for fully nonlinear elliptic equations in three
// dimensions".
import { type Row, type PaperTable, atLeast, atMost, boundedRow, orderOf, ownRow } from '../table.js';
import { BALL_RADIUS, exponentialBall, voxelCentres } from '../examples/transport.js';
import { EXACTLY, type PairSolver, identityMap, inTurn, largest, registrationErrors } from '../measure/transport.js';

const SIZES = [8, 16, 24];

async function errorInBall(solve: PairSolver, size: number): Promise<number> {
  const pair = exponentialBall(size);
  const errors = await solve(pair, {
    ...EXACTLY,
    tolerance: 1e-6,
    boundary: 'neumann',
    scheme: 'monotone',
  });
  const centres = voxelCentres(pair.reference.grid, errors[0].length);
  return largest(errors.map((values) => values.filter((_, voxel) => Math.hypot(...centres[voxel]) < BALL_RADIUS)));
}

async function ballRows(solve: PairSolver, sizes: number[]): Promise<Row[]> {
  const errors = await inTurn(sizes, (size) => errorInBall(solve, size));
  const falling = sizes.map((size, at) => {
    const rule = at === 0 ? atMost(1 / size, '≤ h') : atMost(errors[at - 1], '≤ the row above');
    return ownRow(`max error, h = 1/${size}`, errors[at], null, rule);
  });
  return [...falling, boundedRow('order', orderOf(sizes, errors), 0.5, atLeast(0.5))];
}

export const MONOTONE_3D_TABLE: PaperTable = {
  source: 'monotone-3d, Section 5.4',
  title: 'The monotone scheme on u = exp(|x|²/2) in a ball',
  note:
    'The paper has Dirichlet data on the ball and gives a plot, with order ½ expected. Our 3D solver has transport ' +
    'boundaries, so u is continued convexly to a cube, and the error is that of ∇u within the ball.',
  rows: (full) => ballRows(registrationErrors, full ? [8, 16, 32, 64] : SIZES),
  control: { name: 'the identity map', rows: () => ballRows(identityMap, SIZES) },
};
