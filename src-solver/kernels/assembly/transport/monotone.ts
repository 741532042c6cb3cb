// Where the monotone operator takes over from the central one. The monotone scheme uses it everywhere. The accurate
// scheme takes the larger of the central residual and the monotone one for a small share of f, which changes nothing
// while v is well convex along every lattice direction, and otherwise forces it to be.
import { Lattice, inside, scratchOf } from '../lattice';
import { CHOSEN, DIFFERENCES, WEIGHTS, controlOf, directionAt, planarControl } from './control';
import { spatialControl } from './control-3d';
import { Equation, Row, f64At, isMonotone, potentialRow, scratchRow, setF64 } from './equation';

/** The accurate scheme looks closer only where the roundness is below this: a stretch of about 25 to 1. */
const ROUND_ENOUGH = 0.15;
const NEIGHBOUR_ROWS: usize = 2400;

/** Notes, for the row about to be visited, the rows that each direction reaches forwards and backwards. */
export function aimAtRow(equation: Equation, lattice: Lattice, y: i32, z: i32): void {
  if (equation.monotoneShare === 0) return;
  const rows = scratchOf(lattice) + NEIGHBOUR_ROWS;
  for (let index = 0; index < equation.directionCount; index++) {
    const e = directionAt(equation, index);
    store<u32>(rows + <usize>index * 12, <u32>potentialRow(equation, y + <i32>e.y, z + <i32>e.z));
    store<u32>(rows + <usize>index * 12 + 4, <u32>potentialRow(equation, y - <i32>e.y, z - <i32>e.z));
    store<i32>(rows + <usize>index * 12 + 8, <i32>e.x);
  }
}

function secondDifferences(equation: Equation, lattice: Lattice, x: i32): void {
  const base = scratchOf(lattice);
  const rows = base + NEIGHBOUR_ROWS;
  const centre = f64At(load<u32>(rows), x);
  const nearWall = x < 3 || x + 3 >= lattice.nx;
  for (let index = 0; index < equation.directionCount; index++) {
    const e = directionAt(equation, index);
    const step = load<i32>(rows + <usize>index * 12 + 8);
    const ahead = nearWall ? inside(lattice, x + step, lattice.nx) : x + step;
    const behind = nearWall ? inside(lattice, x - step, lattice.nx) : x - step;
    const forwards = f64At(load<u32>(rows + <usize>index * 12), ahead) - centre;
    const backwards = f64At(load<u32>(rows + <usize>index * 12 + 4), behind) - centre;
    setF64(base + DIFFERENCES, index, e.atRest + (forwards + backwards) * e.perLengthSquared);
  }
}

// @inline
function valueIn(lattice: Lattice, row: Row, x: i32): f64 {
  return lattice.dimensions === 2 && (row === Row.ZZ || row > Row.XY) ? 0 : f64At(scratchRow(lattice, row), x);
}

/** Whether the monotone residual can exceed the central one. */
// @inline
function isDoubtful(equation: Equation, lattice: Lattice, x: i32): bool {
  const xx = valueIn(lattice, Row.XX, x);
  const yy = valueIn(lattice, Row.YY, x);
  const zz = valueIn(lattice, Row.ZZ, x);
  const xy = valueIn(lattice, Row.XY, x);
  const xz = valueIn(lattice, Row.XZ, x);
  const yz = valueIn(lattice, Row.YZ, x);
  secondDifferences(equation, lattice, x);
  const share = lattice.dimensions === 2 ? sqrt(equation.monotoneShare) : Math.cbrt(equation.monotoneShare);
  const s = valueIn(lattice, Row.Residual, x);
  for (let index = 0; index < equation.directionCount; index++) {
    const u = directionAt(equation, index);
    const mixed = u.ux * (xy * u.uy + xz * u.uz) + yz * u.uy * u.uz;
    const expected = xx * u.ux * u.ux + yy * u.uy * u.uy + zz * u.uz * u.uz + 2 * mixed;
    if (f64At(scratchOf(lattice) + DIFFERENCES, index) + s < share * expected) return true;
  }
  return false;
}

/** The next voxel from x on whose residual is the monotone one, or nx. Its control is left in the scratch space. */
export function nextMonotone(equation: Equation, lattice: Lattice, from: i32): i32 {
  const always = isMonotone(equation);
  const targets = scratchRow(lattice, Row.Target);
  const residuals = scratchRow(lattice, Row.Residual);
  const roundness = scratchRow(lattice, Row.Roundness);
  if (equation.monotoneShare === 0) return lattice.nx;
  for (let x = from; x < lattice.nx; x++) {
    if (always) secondDifferences(equation, lattice, x);
    else if (f64At(roundness, x) > ROUND_ENOUGH || !isDoubtful(equation, lattice, x)) continue;
    const f = f64At(targets, x) * equation.monotoneShare;
    const base = scratchOf(lattice);
    if (lattice.dimensions === 2) planarControl(base, equation.triples, equation.tripleCount, equation.pairs, f);
    else spatialControl(equation, base, f);
    if (always || controlOf(lattice).residual > f64At(residuals, x)) return x;
  }
  return lattice.nx;
}

/** How many of the present control's directions reach beyond the nearest neighbours. */
export function wideCount(equation: Equation, lattice: Lattice): i32 {
  const base = scratchOf(lattice);
  let count = 0;
  for (let slot = 0; slot < controlOf(lattice).count; slot++) {
    if (directionAt(equation, <i32>f64At(base + CHOSEN, slot)).wide && f64At(base + WEIGHTS, slot) > 0) count++;
  }
  return count;
}
