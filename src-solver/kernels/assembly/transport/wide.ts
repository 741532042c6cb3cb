// The stencil stands in for a wide direction with central differences. What that misses is kept as a list of terms:
// x, the direction's index and its weight.
import { F32s, I32s } from '../arrays';
import { Lattice, inside, rowStart } from '../lattice';
import { pointCount } from '../stencil';
import { directionAt } from './control';
import { Equation } from './equation';

export const WIDE_TERM_BYTES: usize = 12;

/** The coupling to a near neighbour in the central form of the second difference along e. */
// @inline
export function standIn(ex: i32, ey: i32, ez: i32, dx: i32, dy: i32, dz: i32): f64 {
  const axes = abs(dx) + abs(dy) + abs(dz);
  const along = dx * ex + dy * ey + dz * ez;
  if (axes === 1) return along * along;
  return axes === 2 ? 0.25 * <f64>(along * along - abs(dx) * ex * ex - abs(dy) * ey * ey - abs(dz) * ez * ez) : 0;
}

// @inline
function valueAt(lattice: Lattice, vector: usize, x: i32, y: i32, z: i32): f64 {
  const row = inside(lattice, z, lattice.nz) * lattice.ny + inside(lattice, y, lattice.ny);
  return load<f32>(vector + rowStart(lattice, row) + ((<usize>inside(lattice, x, lattice.nx)) << 2));
}

/** Completes a product with the stencil, after its division by the row weights. */
export function addWideTerms(
  start: i32,
  end: i32,
  equation: Equation,
  wideStarts: I32s,
  wide: I32s,
  vector: F32s,
  out: F32s,
): void {
  const lattice = equation.lattice;
  for (let row = start; row < end; row++) {
    const y = row % lattice.ny;
    const z = row / lattice.ny;
    const starts = wideStarts + ((<usize>row) << 2);
    for (let n = load<i32>(starts); n < load<i32>(starts + 4); n++) {
      const term = wide + <usize>n * WIDE_TERM_BYTES;
      const x = load<i32>(term);
      const e = directionAt(equation, load<i32>(term + 4));
      const ex = <i32>e.x;
      const ey = <i32>e.y;
      const ez = <i32>e.z;
      const centre = valueAt(lattice, vector, x, y, z);
      let missed = valueAt(lattice, vector, x + ex, y + ey, z + ez) - 2 * centre;
      missed += valueAt(lattice, vector, x - ex, y - ey, z - ez);
      for (let k = 0; k < pointCount(lattice); k++) {
        const dx = (k % 3) - 1;
        const dy = ((k / 3) % 3) - 1;
        const dz = k / 9 + 2 - lattice.dimensions;
        const share = standIn(ex, ey, ez, dx, dy, dz);
        if (share !== 0) missed -= share * (valueAt(lattice, vector, x + dx, y + dy, z + dz) - centre);
      }
      const target = out + rowStart(lattice, row) + ((<usize>x) << 2);
      store<f32>(target, load<f32>(target) - load<f32>(term + 8) * <f32>missed);
    }
  }
}
