// What is read from a solved potential, and its passage between levels.
import { F32s, F64s, I32s } from '../arrays';
import { rowStart } from '../lattice';
import { Equation, across, f64At, loadWide, plusTimes2, potentialRow, setF64 } from './equation';

// @inline
function laneSum(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

/** For each row, four sums: the reference's mass times v's central difference along x, y and z, and the mass. */
export function drift(start: i32, end: i32, equation: Equation, sums: F64s): void {
  const lattice = equation.lattice;
  for (let row = start; row < end; row++) {
    const y = row % lattice.ny;
    const z = row / lattice.ny;
    const own = potentialRow(equation, y, z);
    const north = potentialRow(equation, y - 1, z);
    const south = potentialRow(equation, y + 1, z);
    const below = potentialRow(equation, y, z - 1);
    const above = potentialRow(equation, y, z + 1);
    let mass = f64x2.splat(0);
    let alongX = mass;
    let alongY = mass;
    let alongZ = mass;
    for (let at: usize = 0; at < (<usize>lattice.nx) << 3; at += 16) {
      const density = loadWide(<usize>equation.reference + rowStart(lattice, row) + (at >> 1));
      alongX = plusTimes2(alongX, density, across(own + at - 8, own + at + 8));
      alongY = plusTimes2(alongY, density, across(north + at, south + at));
      alongZ = plusTimes2(alongZ, density, across(below + at, above + at));
      mass = f64x2.add(mass, density);
    }
    setF64(sums, 4 * row, laneSum(alongX));
    setF64(sums, 4 * row + 1, laneSum(alongY));
    setF64(sums, 4 * row + 2, laneSum(alongZ));
    setF64(sums, 4 * row + 3, laneSum(mass));
  }
}

/**
 * One world component of the displacement, on the window that starts at (x0, y0, z0). `factors` holds its multipliers
 * of v's three central differences and of the three indices in the window, and a constant.
 */
export function displacement(
  start: i32,
  end: i32,
  equation: Equation,
  x0: i32,
  y0: i32,
  z0: i32,
  width: i32,
  height: i32,
  factors: F64s,
  out: F32s,
): void {
  const first = (<usize>x0) << 3;
  for (let row = start; row < end; row++) {
    const y = y0 + (row % height);
    const z = z0 + row / height;
    const own = potentialRow(equation, y, z) + first;
    const north = potentialRow(equation, y - 1, z) + first;
    const south = potentialRow(equation, y + 1, z) + first;
    const below = potentialRow(equation, y, z - 1) + first;
    const above = potentialRow(equation, y, z + 1) + first;
    const base = f64At(factors, 4) * <f64>(y - y0) + f64At(factors, 5) * <f64>(z - z0) + f64At(factors, 6);
    for (let x = 0; x < width; x += 2) {
      const at = (<usize>x) << 3;
      let sum = plusTimes2(f64x2.splat(base), v128.load64_splat(factors + 24), f64x2(<f64>x, <f64>(x + 1)));
      sum = plusTimes2(sum, v128.load64_splat(factors), across(own + at - 8, own + at + 8));
      sum = plusTimes2(sum, v128.load64_splat(factors + 8), across(north + at, south + at));
      sum = plusTimes2(sum, v128.load64_splat(factors + 16), across(below + at, above + at));
      const target = out + ((<usize>(row * width + x)) << 2);
      if (x + 1 < width) v128.store64_lane(target, f32x4.demote_f64x2_zero(sum), 0);
      else store<f32>(target, <f32>f64x2.extract_lane(sum, 0));
    }
  }
}

/**
 * Resamples the middle axis of a plain f64 array of the shape (inner, length, rows). Each new place is a weighted sum
 * of `taps` old ones. With an `inner` above 1 the rows count the new places too.
 */
export function resizeAxis(
  start: i32,
  end: i32,
  from: F64s,
  to: F64s,
  inner: i32,
  length: i32,
  newLength: i32,
  taps: i32,
  places: I32s,
  weights: F64s,
): void {
  for (let row = start; row < end; row++) {
    if (inner === 1) {
      for (let place = 0; place < newLength; place++) {
        let sum: f64 = 0;
        for (let tap = place * taps; tap < (place + 1) * taps; tap++) {
          sum += f64At(weights, tap) * f64At(from, row * length + load<i32>(places + ((<usize>tap) << 2)));
        }
        setF64(to, row * newLength + place, sum);
      }
      continue;
    }
    const bytes = (<usize>inner) << 3;
    const out = to + <usize>row * bytes;
    for (let tap = (row % newLength) * taps; tap < ((row % newLength) + 1) * taps; tap++) {
      const source = from + <usize>((row / newLength) * length + load<i32>(places + ((<usize>tap) << 2))) * bytes;
      const weight = f64At(weights, tap);
      let at: usize = 0;
      for (; at + 16 <= bytes; at += 16) {
        v128.store(out + at, plusTimes2(v128.load(out + at), f64x2.splat(weight), v128.load(source + at)));
      }
      if (at < bytes) store<f64>(out + at, load<f64>(out + at) + weight * load<f64>(source + at));
    }
  }
}
