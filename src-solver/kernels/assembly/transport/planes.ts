// One row of the Jacobian while it is being assembled: an f32 plane of couplings for each neighbour.
import { Lattice } from '../lattice';
import { pointCount } from '../stencil';
import { Row, scratchRow } from './equation';

/** The plane of couplings to the neighbour at this offset. */
// @inline
export function plane(lattice: Lattice, dx: i32, dy: i32, dz: i32): usize {
  const k = (pointCount(lattice) >> 1) + dx + 3 * dy + 9 * dz;
  return scratchRow(lattice, Row.Planes) + ((<usize>(k * lattice.stride)) << 2);
}

// @inline
export function couple(lattice: Lattice, x: i32, dx: i32, dy: i32, dz: i32, value: f64): void {
  const address = plane(lattice, dx, dy, dz) + ((<usize>x) << 2);
  store<f32>(address, load<f32>(address) + <f32>value);
}

// @inline
export function accumulate(address: usize, value: v128): void {
  v128.store(address, f32x4.add(v128.load(address), value));
}

// @inline
export function times(value: v128, factor: f64): v128 {
  return f32x4.mul(value, f32x4.splat(<f32>factor));
}

/** Hands the couplings that point through a wall to the mirror images, for the voxels from `first` up to `last`. */
function foldAtWall(lattice: Lattice, step: i32, side: i32, first: i32, last: i32): void {
  const planeBytes = (<usize>lattice.stride) << 2;
  for (let k = 0; k < pointCount(lattice); k++) {
    if (((k / step) % 3) - 1 !== side) continue;
    const outer = scratchRow(lattice, Row.Planes) + <usize>k * planeBytes;
    const inner = outer - <usize>(side * step) * planeBytes;
    for (let at = (<usize>first) << 2; at < (<usize>last) << 2; at += 4) {
      store<f32>(inner + at, load<f32>(inner + at) + load<f32>(outer + at));
      store<f32>(outer + at, 0);
    }
  }
}

export function foldAtWalls(lattice: Lattice, y: i32, z: i32): void {
  for (let side = -1; side <= 1; side += 2) {
    const x = side < 0 ? 0 : lattice.nx - 1;
    foldAtWall(lattice, 1, side, x, x + 1);
    if (y === (side < 0 ? 0 : lattice.ny - 1)) foldAtWall(lattice, 3, side, 0, lattice.nx);
    if (lattice.dimensions === 3 && z === (side < 0 ? 0 : lattice.nz - 1)) foldAtWall(lattice, 9, side, 0, lattice.nx);
  }
}
