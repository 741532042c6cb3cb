// The derivative of the residual, with each row multiplied by ρ · tr cof H, which makes it nearly symmetric:
// −ρ cof H : D²δ − f δρ + ρ f δκ.
import { Bytes, F32s, I32s } from '../arrays';
import { Lattice, closeRow, rowStart, scratchOf, trimRow } from '../lattice';
import { packRow, pointCount } from '../stencil';
import { centralRow, targetRow } from './central';
import { CHOSEN, WEIGHTS, controlOf, directionAt } from './control';
import { cornerConvection, upwindConvection } from './convection';
import { Equation, Row, f64At, isMonotone, loadNarrow, scratchRow } from './equation';
import { aimAtRow, nextMonotone } from './monotone';
import { accumulate, couple, foldAtWalls, plane, times } from './planes';
import { costConvection } from './unbalanced';
import { WIDE_TERM_BYTES, standIn } from './wide';

// @inline
function minor(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(f32x4.mul(a, b), f32x4.mul(c, d));
}

// @inline
function setOpposites(centre: usize, offset: usize, value: v128): void {
  v128.store(centre + offset, value);
  v128.store(centre - offset, value);
}

// @inline
function setCross(centre: usize, first: usize, second: usize, value: v128): void {
  setOpposites(centre, first + second, value);
  setOpposites(centre, second - first, f32x4.neg(value));
}

function centralDiffusion(equation: Equation, lattice: Lattice, weights: usize): void {
  const hx = equation.hx;
  const hy = equation.hy;
  const hz = equation.hz;
  const alongX = (<usize>lattice.stride) << 2;
  const alongY = 3 * alongX;
  const alongZ = 9 * alongX;
  const rowBytes = 2 * alongX;
  const rows = scratchRow(lattice, Row.Density);
  const centres = plane(lattice, 0, 0, 0);
  for (let at: usize = 0; at < (<usize>lattice.nx) << 2; at += 16) {
    const from = rows + 2 * at;
    const centre = centres + at;
    const density = loadNarrow(from);
    const xx = loadNarrow(from + rowBytes * <usize>Row.XX);
    const yy = loadNarrow(from + rowBytes * <usize>Row.YY);
    const xy = loadNarrow(from + rowBytes * <usize>Row.XY);
    let ofXX = yy;
    let ofYY = xx;
    let ofXY = f32x4.neg(xy);
    let ofZZ = f32x4.splat(0);
    if (lattice.dimensions === 3) {
      const zz = loadNarrow(from + rowBytes * <usize>Row.ZZ);
      const xz = loadNarrow(from + rowBytes * <usize>Row.XZ);
      const yz = loadNarrow(from + rowBytes * <usize>Row.YZ);
      ofXX = minor(yy, zz, yz, yz);
      ofYY = minor(xx, zz, xz, xz);
      ofZZ = minor(xx, yy, xy, xy);
      ofXY = minor(xz, yz, xy, zz);
      setOpposites(centre, alongZ, times(f32x4.mul(density, ofZZ), 1 / (hz * hz)));
      setCross(centre, alongX, alongZ, times(f32x4.mul(density, minor(xy, yz, xz, yy)), 0.5 / (hx * hz)));
      setCross(centre, alongY, alongZ, times(f32x4.mul(density, minor(xy, xz, xx, yz)), 0.5 / (hy * hz)));
    }
    setOpposites(centre, alongX, times(f32x4.mul(density, ofXX), 1 / (hx * hx)));
    setOpposites(centre, alongY, times(f32x4.mul(density, ofYY), 1 / (hy * hy)));
    setCross(centre, alongX, alongY, times(f32x4.mul(density, ofXY), 0.5 / (hx * hy)));
    v128.store(weights + at, f32x4.mul(density, f32x4.add(ofXX, f32x4.add(ofYY, ofZZ))));
  }
}

/** Replaces one voxel's couplings by the present control's. Returns the end of the list of wide terms. */
function monotoneDiffusion(equation: Equation, lattice: Lattice, x: i32, weights: usize, wide: usize): usize {
  const base = scratchOf(lattice);
  const depth = lattice.dimensions - 2;
  const mass = f64At(scratchRow(lattice, Row.Density), x) * f64At(scratchRow(lattice, Row.Target), x);
  const rowWeight = mass / controlOf(lattice).sensitivity;
  store<f32>(weights + ((<usize>x) << 2), <f32>rowWeight);
  for (let k = 0; k < pointCount(lattice); k++) store<f32>(plane(lattice, k - 1, -1, -depth) + ((<usize>x) << 2), 0);
  for (let slot = 0; slot < controlOf(lattice).count; slot++) {
    const index = <i32>f64At(base + CHOSEN, slot);
    const e = directionAt(equation, index);
    const ex = <i32>e.x;
    const ey = <i32>e.y;
    const ez = <i32>e.z;
    const weight = f64At(base + WEIGHTS, slot) * e.perLengthSquared;
    if (!e.wide) {
      couple(lattice, x, ex, ey, ez, rowWeight * weight);
      couple(lattice, x, -ex, -ey, -ez, rowWeight * weight);
    } else if (weight > 0) {
      for (let k = 0; k < pointCount(lattice); k++) {
        const dx = (k % 3) - 1;
        const dy = ((k / 3) % 3) - 1;
        const dz = k / 9 - depth;
        couple(lattice, x, dx, dy, dz, rowWeight * weight * standIn(ex, ey, ez, dx, dy, dz));
      }
      store<i32>(wide, x);
      store<i32>(wide + 4, index);
      store<f32>(wide + 8, <f32>weight);
      wide += WIDE_TERM_BYTES;
    }
  }
  return wide;
}

function addDamping(equation: Equation, lattice: Lattice, damping: f64): void {
  for (let axis = 0; axis < lattice.dimensions; axis++) {
    const spacing = f64At(changetype<usize>(equation), axis);
    const value = f32x4.splat(<f32>(damping / (spacing * spacing)));
    const ahead = plane(lattice, axis === 0 ? 1 : 0, axis === 1 ? 1 : 0, axis === 2 ? 1 : 0);
    const behind = 2 * plane(lattice, 0, 0, 0) - ahead;
    for (let at: usize = 0; at < (<usize>lattice.nx) << 2; at += 16) {
      accumulate(ahead + at, value);
      accumulate(behind + at, value);
    }
  }
}

/** After `sample`. `wideStarts` says where each row's wide terms begin in `wide`. */
export function linearise(
  start: i32,
  end: i32,
  equation: Equation,
  damping: f64,
  stencil: Bytes,
  border: F32s,
  weight: F32s,
  wideStarts: I32s,
  wide: I32s,
): void {
  const lattice = equation.lattice;
  const planes = scratchRow(lattice, Row.Planes);
  const planeBytes = (<usize>lattice.stride) << 2;
  for (let row = start; row < end; row++) {
    const y = row % lattice.ny;
    const z = row / lattice.ny;
    const first = rowStart(lattice, row);
    targetRow(equation, lattice, row);
    memory.fill(planes, 0, planeBytes * <usize>pointCount(lattice));
    if (!isMonotone(equation)) {
      centralRow(equation, lattice, y, z);
      centralDiffusion(equation, lattice, weight + first);
    }
    aimAtRow(equation, lattice, y, z);
    let terms = wide + <usize>load<i32>(wideStarts + ((<usize>row) << 2)) * WIDE_TERM_BYTES;
    for (let x = nextMonotone(equation, lattice, 0); x < lattice.nx; x = nextMonotone(equation, lattice, x + 1)) {
      terms = monotoneDiffusion(equation, lattice, x, weight + first, terms);
    }
    if (isMonotone(equation)) upwindConvection(equation, lattice, y, z);
    else cornerConvection(equation, lattice, y, z);
    if (equation.reaction > 0) costConvection(equation, lattice, y, z);
    if (damping > 0) addDamping(equation, lattice, damping);
    if (lattice.mirrored) foldAtWalls(lattice, y, z);
    packRow(lattice, stencil, row, planes, planeBytes);
    for (let at = first; at < first + ((<usize>lattice.nx) << 2); at += 16) {
      v128.store(border + at, times(v128.load(<usize>equation.reference + at), equation.massScale));
    }
    closeRow(border + first, lattice.nx);
    trimRow(weight + first, lattice.nx);
  }
}
