// The template's density where the map lands. It is read through a quadratic B-spline, which stays positive and has a
// continuous slope.
import { Lattice, latticeAt } from '../lattice';
import { Equation, equationAt, f64At, isMonotone, loadWide, plusTimes2, potentialRow, sampleRow } from './equation';

// Globals belong to their thread.
let slopeX: f64 = 0;
let slopeY: f64 = 0;
let slopeZ: f64 = 0;
let offCentre: f64 = 0;

/** The voxel nearest to a position, with the remainder left in `offCentre`. */
// @inline
function nearestVoxel(position: f64, length: i32, mirrored: i32): i32 {
  const held = mirrored ? max(-0.5, min(<f64>length - 0.500001, position)) : position;
  const nearest = floor(held + 0.5);
  const voxel = <i32>nearest;
  offCentre = held - nearest;
  if (<u32>voxel < <u32>length) return voxel;
  const remainder = voxel % length;
  return remainder < 0 ? remainder + length : remainder;
}

/** The spline's value and slope, as two lanes, over three values in a row. `first` and `last` hold both weights. */
// @inline
function alongRow(address: usize, first: v128, last: v128): v128 {
  const pair = loadWide(address);
  const middle = v128.shuffle<f64>(pair, pair, 1, 1);
  const before = f64x2.sub(v128.shuffle<f64>(pair, pair, 0, 0), middle);
  const after = f64x2.sub(f64x2.splat(load<f32>(address + 8)), middle);
  return plusTimes2(plusTimes2(v128.and(middle, i64x2(-1, 0)), first, before), last, after);
}

// @inline
function blend(a: v128, b: v128, c: v128, t: f64): v128 {
  const first = f64x2.splat(0.5 * (0.5 - t) * (0.5 - t));
  return plusTimes2(plusTimes2(b, first, f64x2.sub(a, b)), f64x2.splat(0.5 * (0.5 + t) * (0.5 + t)), f64x2.sub(c, b));
}

// @inline
function slope(a: v128, b: v128, c: v128, t: f64): f64 {
  const middle = f64x2.extract_lane(b, 0);
  return (t - 0.5) * (f64x2.extract_lane(a, 0) - middle) + (t + 0.5) * (f64x2.extract_lane(c, 0) - middle);
}

// @inline
function inPlane(address: usize, rowBytes: usize, first: v128, last: v128, ty: f64): v128 {
  const a = alongRow(address, first, last);
  const b = alongRow(address + rowBytes, first, last);
  const c = alongRow(address + 2 * rowBytes, first, last);
  slopeY = slope(a, b, c, ty);
  return blend(a, b, c, ty);
}

/** The density at a position in voxels. Its slopes are left in the globals. */
// @inline
function densityAt(lattice: Lattice, template: usize, x: f64, y: f64, z: f64): f64 {
  const rowBytes = (<usize>(lattice.nx + 2)) << 2;
  let address = template + ((<usize>nearestVoxel(x, lattice.nx, lattice.mirrored)) << 2);
  const first = f64x2(0.5 * (0.5 - offCentre) * (0.5 - offCentre), offCentre - 0.5);
  const last = f64x2(0.5 * (0.5 + offCentre) * (0.5 + offCentre), offCentre + 0.5);
  address += <usize>nearestVoxel(y, lattice.ny, lattice.mirrored) * rowBytes;
  const ty = offCentre;
  let both: v128;
  if (lattice.dimensions === 2) {
    both = inPlane(address, rowBytes, first, last, ty);
  } else {
    const planeBytes = rowBytes * <usize>(lattice.ny + 2);
    address += <usize>nearestVoxel(z, lattice.nz, lattice.mirrored) * planeBytes;
    const tz = offCentre;
    const a = inPlane(address, rowBytes, first, last, ty);
    let acrossY = 0.5 * (0.5 - tz) * (0.5 - tz) * slopeY;
    const b = inPlane(address + planeBytes, rowBytes, first, last, ty);
    acrossY += (0.75 - tz * tz) * slopeY;
    const c = inPlane(address + 2 * planeBytes, rowBytes, first, last, ty);
    slopeY = acrossY + 0.5 * (0.5 + tz) * (0.5 + tz) * slopeY;
    slopeZ = slope(a, b, c, tz);
    both = blend(a, b, c, tz);
  }
  slopeX = f64x2.extract_lane(both, 1);
  return f64x2.extract_lane(both, 0);
}

// @inline
function storeSample(equation: Equation, lattice: Lattice, index: usize, density: f64): void {
  const slopes = <usize>equation.slopes + (index << 2);
  store<f64>(<usize>equation.samples + (index << 3), density);
  store<f32>(slopes, <f32>slopeX);
  store<f32>(slopes + <usize>equation.slopeBytes, <f32>slopeY);
  if (lattice.dimensions === 3) store<f32>(slopes + 2 * <usize>equation.slopeBytes, <f32>slopeZ);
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
      storeSample(equation, lattice, first + <usize>x, densityAt(lattice, equation.template, atX, atY, atZ));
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
      const density = densityAt(lattice, equation.template, atX, atY, atZ);
      if (density <= most) continue;
      most = density;
      storeSample(equation, lattice, index, density);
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
