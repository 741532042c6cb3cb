// The template's density where the map lands. It is read through a quadratic B-spline, which stays positive and has a
// continuous slope.
import { Lattice, latticeAt, plusTimes } from '../lattice';
import { Equation, equationAt, f64At, isMonotone, potentialRow, sampleRow } from './equation';

/** Within its period, or between its walls. */
// @inline
function folded(position: f64, length: i32, mirrored: i32): f64 {
  if (mirrored) return position > 0 ? <f64>length - 0.500001 : -0.5;
  const inPeriod = position - <f64>length * floor((position + 0.5) / <f64>length);
  // This also catches a position that is not a number.
  return inPeriod >= -0.5 && inPeriod < <f64>length - 0.5 ? inPeriod : -0.5;
}

// @inline
function inRange(position: f64, length: i32, mirrored: i32): f64 {
  return position >= -0.5 && position < <f64>length - 0.5 ? position : folded(position, length, mirrored);
}

/** The spline's polynomials, by rising power, and twice the last. In a loop, loads are quicker than constants. */
const SPLINE = memory.data<f32>([0.125, 0.75, 0.125, 0, -0.5, 0, 0.5, 0, 0.5, -1, 0.5, 0, 1, -2, 1, 0], 16);

/** The weights of three neighbours, for an offset from the middle one in every lane. */
// @inline
function weightsAt(t: v128): v128 {
  return plusTimes(v128.load(SPLINE), t, plusTimes(v128.load(SPLINE, 16), t, v128.load(SPLINE, 32)));
}

// @inline
function slopesAt(t: v128): v128 {
  return plusTimes(v128.load(SPLINE, 16), t, v128.load(SPLINE, 48));
}

/** The weighted sum of the differences to the outer two neighbours. */
// @inline
function outer(weights: v128, before: v128, after: v128): v128 {
  const first = f32x4.mul(v128.shuffle<f32>(weights, weights, 0, 0, 0, 0), before);
  return plusTimes(first, v128.shuffle<f32>(weights, weights, 2, 2, 2, 2), after);
}

// @inline
function pairSums(a: v128, b: v128): v128 {
  return f32x4.add(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7));
}

/**
 * Stores the density at a position in voxels with its slopes, if it exceeds `least`, and returns it. Only differences
 * from the nearest voxel are summed in f32, which keeps the rounding of a smooth density near 1e-9.
 */
// @inline
function sampleAt(equation: Equation, lattice: Lattice, index: usize, x: f64, y: f64, z: f64, least: f64): f64 {
  const rowBytes = (<usize>(lattice.nx + 2)) << 2;
  const inPlane = f64x2(inRange(x, lattice.nx, lattice.mirrored), inRange(y, lattice.ny, lattice.mirrored));
  // Adding 1.5 · 2⁵² rounds, and leaves the integer in the low bits.
  const rounder = f64x2.splat(6755399441055744);
  const voxel = f64x2.add(inPlane, rounder);
  const nearest = f64x2.sub(voxel, rounder);
  const offsets = f32x4.demote_f64x2_zero(f64x2.sub(inPlane, nearest));
  const tx = v128.shuffle<f32>(offsets, offsets, 0, 0, 0, 0);
  const ty = v128.shuffle<f32>(offsets, offsets, 1, 1, 1, 1);
  const weightsY = weightsAt(ty);
  const slopesY = slopesAt(ty);
  let row = <usize>equation.template + ((<usize>i32x4.extract_lane(voxel, 0)) << 2);
  row += <usize>(i32x4.extract_lane(voxel, 2) + 1) * rowBytes;
  let before: v128;
  let middle: v128;
  let after: v128;
  let riseZ = f32x4.splat(0);
  if (lattice.dimensions === 2) {
    const own = v128.load(row);
    middle = f32x4.sub(own, v128.load32_splat(row + 4));
    before = f32x4.sub(v128.load(row - rowBytes), own);
    after = f32x4.sub(v128.load(row + rowBytes), own);
  } else {
    const planeBytes = rowBytes * <usize>(lattice.ny + 2);
    const depth = inRange(z, lattice.nz, lattice.mirrored);
    const tz = f32x4.splat(<f32>(depth - floor(depth + 0.5)));
    const weightsZ = weightsAt(tz);
    const slopesZ = slopesAt(tz);
    row += <usize>(<i32>(depth + 1.5)) * planeBytes;
    const own = v128.load(row);
    const north = v128.load(row - rowBytes);
    const south = v128.load(row + rowBytes);
    const down = f32x4.sub(v128.load(row - planeBytes), own);
    const up = f32x4.sub(v128.load(row + planeBytes), own);
    const northDown = f32x4.sub(f32x4.sub(v128.load(row - planeBytes - rowBytes), north), down);
    const northUp = f32x4.sub(f32x4.sub(v128.load(row + planeBytes - rowBytes), north), up);
    const southDown = f32x4.sub(f32x4.sub(v128.load(row - planeBytes + rowBytes), south), down);
    const southUp = f32x4.sub(f32x4.sub(v128.load(row + planeBytes + rowBytes), south), up);
    middle = f32x4.add(f32x4.sub(own, v128.load32_splat(row + 4)), outer(weightsZ, down, up));
    before = f32x4.add(f32x4.sub(north, own), outer(weightsZ, northDown, northUp));
    after = f32x4.add(f32x4.sub(south, own), outer(weightsZ, southDown, southUp));
    const sideways = outer(weightsY, outer(slopesZ, northDown, northUp), outer(slopesZ, southDown, southUp));
    riseZ = f32x4.add(outer(slopesZ, down, up), sideways);
  }
  const weightsX = weightsAt(tx);
  const values = f32x4.add(middle, outer(weightsY, before, after));
  const sums = pairSums(
    pairSums(f32x4.mul(values, weightsX), f32x4.mul(values, slopesAt(tx))),
    pairSums(f32x4.mul(outer(slopesY, before, after), weightsX), f32x4.mul(riseZ, weightsX)),
  );
  const density = <f64>load<f32>(row + 4) + f32x4.extract_lane(sums, 0);
  if (density <= least) return density;
  const slopes = <usize>equation.slopes + (index << 2);
  store<f64>(<usize>equation.samples + (index << 3), density);
  v128.store32_lane(slopes, sums, 1);
  v128.store32_lane(slopes + <usize>equation.slopeBytes, sums, 2);
  if (lattice.dimensions === 3) v128.store32_lane(slopes + 2 * <usize>equation.slopeBytes, sums, 3);
  return density;
}

/** How many voxels of the template a unit difference of v across one voxel moves. */
// @inline
export function reach(spacing: f64, stretch: f64): f64 {
  return 1 / (stretch * spacing * spacing);
}

/** At the corners of the voxels, where each is shared by its neighbours and the gradient is compact. */
function sampleCorners(equation: Equation, lattice: Lattice, y: i32, z: i32): void {
  const lowLow = potentialRow(equation, y - 1, z - 1);
  const highLow = potentialRow(equation, y, z - 1);
  const lowHigh = potentialRow(equation, y - 1, z);
  const highHigh = potentialRow(equation, y, z);
  const reachX = reach(equation.hx, equation.stretchX) / 4;
  const reachY = reach(equation.hy, equation.stretchY) / 4;
  const reachZ = reach(equation.hz, equation.stretchZ) / 4;
  const first = sampleRow(lattice, y, z);
  let sumBefore: f64 = 0;
  let riseYBefore: f64 = 0;
  let riseZBefore: f64 = 0;
  for (let x = -1; x <= lattice.nx; x++) {
    const a = f64At(lowLow, x);
    const b = f64At(highLow, x);
    const c = f64At(lowHigh, x);
    const d = f64At(highHigh, x);
    const sum = a + b + (c + d);
    const riseY = b - a + (d - c);
    const riseZ = c - a + (d - b);
    if (x >= 0) {
      const atX = <f64>x - 0.5 + equation.shiftX + (sum - sumBefore) * reachX;
      const atY = <f64>y - 0.5 + equation.shiftY + (riseY + riseYBefore) * reachY;
      const atZ = <f64>z - 0.5 + equation.shiftZ + (riseZ + riseZBefore) * reachZ;
      sampleAt(equation, lattice, first + <usize>x, atX, atY, atZ, -1);
    }
    sumBefore = sum;
    riseYBefore = riseY;
    riseZBefore = riseZ;
  }
}

/** Upwind: of the gradients made from forward and backward differences, the one that finds most mass. */
function sampleUpwind(equation: Equation, lattice: Lattice, y: i32, z: i32): void {
  const own = potentialRow(equation, y, z);
  const north = potentialRow(equation, y - 1, z);
  const south = potentialRow(equation, y + 1, z);
  const below = potentialRow(equation, y, z - 1);
  const above = potentialRow(equation, y, z + 1);
  const reachX = reach(equation.hx, equation.stretchX);
  const reachY = reach(equation.hy, equation.stretchY);
  const reachZ = reach(equation.hz, equation.stretchZ);
  for (let x = 0; x < lattice.nx; x++) {
    const index = sampleRow(lattice, y, z) + <usize>x;
    const v = f64At(own, x);
    let most: f64 = -1;
    for (let forward = 0; forward < 1 << lattice.dimensions; forward++) {
      const atX = <f64>x + equation.shiftX + reachX * (forward & 1 ? f64At(own, x + 1) - v : v - f64At(own, x - 1));
      const atY = <f64>y + equation.shiftY + reachY * (forward & 2 ? f64At(south, x) - v : v - f64At(north, x));
      const atZ = <f64>z + equation.shiftZ + reachZ * (forward & 4 ? f64At(above, x) - v : v - f64At(below, x));
      const density = sampleAt(equation, lattice, index, atX, atY, atZ, most);
      if (density <= most) continue;
      most = density;
      store<u8>(<usize>equation.upwind + index, <u8>forward);
    }
  }
}

/** Over the rows of samples: (ny + 1)(nz + 1) of them, or ny + 1 in 2D. */
export function sample(start: i32, end: i32, address: usize): void {
  const equation = equationAt(address);
  const lattice = latticeAt(equation.shape);
  for (let row = start; row < end; row++) {
    const y = row % (lattice.ny + 1);
    const z = row / (lattice.ny + 1);
    if (!isMonotone(equation)) sampleCorners(equation, lattice, y, z);
    else if (y < lattice.ny && z < lattice.nz) sampleUpwind(equation, lattice, y, z);
  }
}
