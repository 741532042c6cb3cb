// Hamfeldt and Lesniewski, "Convergent finite difference methods for fully nonlinear elliptic equations in three
// dimensions".
import { type PaperTable, type Row, atLeast, atMost, boundedRow, onOtherTerms, orderOf, ownRow } from '../table.js';
import { BALL_RADIUS, exponentialBall, voxelCentres } from '../examples/transport.js';
import { EXACTLY, type PairSolver, identityMap, inTurn, largest, registrationErrors } from '../measure/transport.js';

const SIZES = [8, 16, 24];
const ANOTHER_PROBLEM =
  'The paper has Dirichlet data on the ball, and measures u. Our 3D solver has only transport boundaries, so we continue ' +
  'u convexly to a cube, and measure ∇u within the ball.';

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
    return ownRow(`max error, h = 1/${size}`, errors[at], rule);
  });
  return [...falling, onOtherTerms(boundedRow('order', orderOf(sizes, errors), 0.5, atLeast(0.5)), ANOTHER_PROBLEM)];
}

export const MONOTONE_3D_TABLE: PaperTable = {
  source: 'monotone-3d, Section 5.4',
  title: 'The monotone scheme on u = exp(|x|²/2) in a ball',
  note: 'The paper gives a plot, with order ½ expected.',
  rows: (full) => ballRows(registrationErrors, full ? [8, 16, 32, 64] : SIZES),
  control: { name: 'the identity map', rows: () => ballRows(identityMap, SIZES) },
};
