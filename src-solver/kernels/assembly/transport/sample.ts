// The template's density where the map lands.
import { Lattice } from '../lattice';
import { Equation, Row, f64At, isMonotone, plusTimes2, potentialRow, sampleRow, scratchRow, setF64 } from './equation';
import { positionRow, readRow } from './spline';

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
  const reachX = f64x2.splat(reach(equation.hx, equation.stretchX) / 4);
  const reachY = f64x2.splat(reach(equation.hy, equation.stretchY) / 4);
  const reachZ = f64x2.splat(reach(equation.hz, equation.stretchZ) / 4);
  const shiftX = f64x2.splat(equation.shiftX);
  const baseY = f64x2.splat(<f64>y - 0.5 + equation.shiftY);
  const baseZ = f64x2.splat(<f64>z - 0.5 + equation.shiftZ);
  const two = f64x2.splat(2);
  const xs = positionRow(lattice, 0);
  const ys = positionRow(lattice, 1);
  const zs = positionRow(lattice, 2);
  const count = lattice.nx + 1;
  let corner = f64x2(-0.5, 0.5);
  for (let at: usize = 0; at < (<usize>((count + 3) & ~3)) << 3; at += 16, corner = f64x2.add(corner, two)) {
    const lowBefore = f64x2.add(v128.load(lowLow + at - 8), v128.load(lowHigh + at - 8));
    const highBefore = f64x2.add(v128.load(highLow + at - 8), v128.load(highHigh + at - 8));
    const low = f64x2.add(v128.load(lowLow + at), v128.load(lowHigh + at));
    const high = f64x2.add(v128.load(highLow + at), v128.load(highHigh + at));
    const riseX = f64x2.add(f64x2.sub(low, lowBefore), f64x2.sub(high, highBefore));
    const riseY = f64x2.add(f64x2.sub(high, low), f64x2.sub(highBefore, lowBefore));
    v128.store(xs + at, plusTimes2(f64x2.add(corner, shiftX), riseX, reachX));
    v128.store(ys + at, plusTimes2(baseY, riseY, reachY));
    if (lattice.dimensions === 2) continue;
    const riseZ = f64x2.add(riseOfPair(lowLow + at, lowHigh + at), riseOfPair(highLow + at, highHigh + at));
    v128.store(zs + at, plusTimes2(baseZ, riseZ, reachZ));
  }
  const first = sampleRow(lattice, y, z);
  const slopes = <usize>equation.slopes + (first << 2);
  readRow(equation, lattice, count, <usize>equation.samples + (first << 3), slopes, <usize>equation.slopeBytes);
}

/** From one row to another, summed over the voxel and the one before it. */
// @inline
function riseOfPair(from: usize, to: usize): v128 {
  return f64x2.add(f64x2.sub(v128.load(to), v128.load(from)), f64x2.sub(v128.load(to - 8), v128.load(from - 8)));
}

/** Fills the position row of an axis from one-sided differences: forward if `side` is 1, backward if it is −1. */
function placeOneSided(equation: Equation, lattice: Lattice, y: i32, z: i32, axis: i32, side: i32): void {
  const own = potentialRow(equation, y, z);
  const next =
    axis === 0 ? own + 8 * side : potentialRow(equation, axis === 1 ? y + side : y, axis === 2 ? z + side : z);
  const numbers = changetype<usize>(equation);
  const factor = <f64>side * reach(f64At(numbers, axis), f64At(numbers, 3 + axis));
  const shift = f64At(numbers, 6 + axis);
  const out = positionRow(lattice, axis);
  for (let x = 0; x < ((lattice.nx + 3) & ~3); x++) {
    const place = <f64>(axis === 0 ? x : axis === 1 ? y : z);
    setF64(out, x, place + shift + factor * (f64At(next, x) - f64At(own, x)));
  }
}

/** Upwind: of the gradients made from forward and backward differences, the one that finds most mass. */
function sampleUpwind(equation: Equation, lattice: Lattice, y: i32, z: i32): void {
  const first = sampleRow(lattice, y, z);
  const best = <usize>equation.samples + (first << 3);
  const densities = scratchRow(lattice, Row.Density);
  const slopes = scratchRow(lattice, Row.Target);
  const slopeBytes = (<usize>lattice.stride) << 2;
  for (let forward = 0; forward < 1 << lattice.dimensions; forward++) {
    for (let axis = 0; axis < lattice.dimensions; axis++) {
      placeOneSided(equation, lattice, y, z, axis, (forward >> axis) & 1 ? 1 : -1);
    }
    readRow(equation, lattice, lattice.nx, densities, slopes, slopeBytes);
    for (let x = 0; x < lattice.nx; x++) {
      if (forward > 0 && f64At(densities, x) <= f64At(best, x)) continue;
      setF64(best, x, f64At(densities, x));
      store<u8>(<usize>equation.upwind + first + <usize>x, <u8>forward);
      for (let axis: usize = 0; axis < <usize>lattice.dimensions; axis++) {
        const to = <usize>equation.slopes + axis * <usize>equation.slopeBytes + ((first + <usize>x) << 2);
        store<f32>(to, load<f32>(slopes + axis * slopeBytes + ((<usize>x) << 2)));
      }
    }
  }
}

/** Over the rows of samples: (ny + 1)(nz + 1) of them, or ny + 1 in 2D. */
export function sample(start: i32, end: i32, equation: Equation): void {
  const lattice = equation.lattice;
  for (let row = start; row < end; row++) {
    const y = row % (lattice.ny + 1);
    const z = row / (lattice.ny + 1);
    if (!isMonotone(equation)) sampleCorners(equation, lattice, y, z);
    else if (y < lattice.ny && z < lattice.nz) sampleUpwind(equation, lattice, y, z);
  }
}
