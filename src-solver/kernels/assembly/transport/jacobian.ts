// The derivative of the residual, with each row multiplied by ρ · tr cof H, which makes it nearly symmetric:
// −ρ cof H : D²δ − f δρ + ρ f δκ. The stencil stands in for a wide direction with central differences; what that
// misses is listed, and `addWideTerms` puts it back.
import { Lattice, closeRow, inside, latticeAt, plusTimes, rowStart, scratchOf, trimRow } from '../lattice';
import { packRow, pointCount } from '../stencil';
import { centralRow, targetRow } from './central';
import { CHOSEN, WEIGHTS, controlOf, directionAt } from './control';
import { Equation, Row, equationAt, f64At, isMonotone, loadNarrow, sampleRow, scratchRow } from './equation';
import { aimAtRow, nextMonotone } from './monotone';
import { reach } from './sample';

const WIDE_TERM_BYTES: usize = 12;

/** The plane of couplings to the neighbour at this offset. */
// @inline
function plane(lattice: Lattice, dx: i32, dy: i32, dz: i32): usize {
  const k = (pointCount(lattice) >> 1) + dx + 3 * dy + 9 * dz;
  return scratchRow(lattice, Row.Planes) + ((<usize>(k * lattice.stride)) << 2);
}

// @inline
function couple(lattice: Lattice, x: i32, dx: i32, dy: i32, dz: i32, value: f64): void {
  const address = plane(lattice, dx, dy, dz) + ((<usize>x) << 2);
  store<f32>(address, load<f32>(address) + <f32>value);
}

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

// @inline
function times(value: v128, factor: f64): v128 {
  return f32x4.mul(value, f32x4.splat(<f32>factor));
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

/** The coupling to a near neighbour in the central form of the second difference along e. */
// @inline
function standIn(ex: i32, ey: i32, ez: i32, dx: i32, dy: i32, dz: i32): f64 {
  const axes = abs(dx) + abs(dy) + abs(dz);
  const along = dx * ex + dy * ey + dz * ez;
  if (axes === 1) return along * along;
  return axes === 2 ? 0.25 * <f64>(along * along - abs(dx) * ex * ex - abs(dy) * ey * ey - abs(dz) * ez * ez) : 0;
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

// @inline
function accumulate(address: usize, value: v128): void {
  v128.store(address, f32x4.add(v128.load(address), value));
}

/** Each corner's gradient is a mean of differences over the voxels around it, which are all neighbours of ours. */
function cornerConvection(equation: Equation, lattice: Lattice, y: i32, z: i32): void {
  const corners = 1 << lattice.dimensions;
  const share = 2.0 / <f64>(corners * corners);
  const reachX = f32x4.splat(<f32>(share * reach(equation.hx, equation.stretchX)));
  const reachY = f32x4.splat(<f32>(share * reach(equation.hy, equation.stretchY)));
  const reachZ = f32x4.splat(<f32>(share * reach(equation.hz, equation.stretchZ)));
  const alongX = (<usize>lattice.stride) << 2;
  const next = <usize>equation.slopeBytes;
  const targets = scratchRow(lattice, Row.Target);
  for (let edge = 0; edge < corners >> 1; edge++) {
    const slopes = <usize>equation.slopes + (sampleRow(lattice, y + (edge & 1), z + (edge >> 1)) << 2);
    const first = plane(lattice, -1, (edge & 1) - 1, lattice.dimensions === 2 ? 0 : (edge >> 1) - 1);
    for (let at: usize = 0; at < (<usize>lattice.nx) << 2; at += 16) {
      const f = loadNarrow(targets + 2 * at);
      const from = slopes + at;
      const fx = f32x4.mul(f, reachX);
      const fy = f32x4.mul(f, reachY);
      const fz = f32x4.mul(f, reachZ);
      const leftX = f32x4.mul(fx, v128.load(from));
      const rightX = f32x4.mul(fx, v128.load(from + 4));
      for (let side = 0; side < corners >> 1; side++) {
        const signedY = side & 1 ? fy : f32x4.neg(fy);
        let left = f32x4.mul(signedY, v128.load(from + next));
        let right = f32x4.mul(signedY, v128.load(from + next + 4));
        if (lattice.dimensions === 3) {
          const signedZ = side & 2 ? fz : f32x4.neg(fz);
          left = plusTimes(left, signedZ, v128.load(from + 2 * next));
          right = plusTimes(right, signedZ, v128.load(from + 2 * next + 4));
        }
        const out = first + <usize>(3 * (side & 1) + 9 * (side >> 1)) * alongX + at;
        accumulate(out, f32x4.sub(left, leftX));
        accumulate(out + alongX, f32x4.add(f32x4.add(left, leftX), f32x4.sub(right, rightX)));
        accumulate(out + 2 * alongX, f32x4.add(right, rightX));
      }
    }
  }
}

function upwindConvection(equation: Equation, lattice: Lattice, y: i32, z: i32): void {
  for (let axis = 0; axis < lattice.dimensions; axis++) {
    const scale = reach(f64At(changetype<usize>(equation), axis), f64At(changetype<usize>(equation), 3 + axis));
    for (let x = 0; x < lattice.nx; x++) {
      const index = sampleRow(lattice, y, z) + <usize>x;
      const side = (load<u8>(<usize>equation.upwind + index) >> (<u8>axis)) & 1 ? 1 : -1;
      const slope = load<f32>(<usize>(equation.slopes + <u32>axis * equation.slopeBytes) + (index << 2));
      const value = <f64>side * scale * slope * f64At(scratchRow(lattice, Row.Target), x);
      couple(lattice, x, axis === 0 ? side : 0, axis === 1 ? side : 0, axis === 2 ? side : 0, value);
    }
  }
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

function foldAtWalls(lattice: Lattice, y: i32, z: i32): void {
  for (let side = -1; side <= 1; side += 2) {
    const x = side < 0 ? 0 : lattice.nx - 1;
    foldAtWall(lattice, 1, side, x, x + 1);
    if (y === (side < 0 ? 0 : lattice.ny - 1)) foldAtWall(lattice, 3, side, 0, lattice.nx);
    if (lattice.dimensions === 3 && z === (side < 0 ? 0 : lattice.nz - 1)) foldAtWall(lattice, 9, side, 0, lattice.nx);
  }
}

/** After `sample`. `wideStarts` says where each row's wide terms begin in `wide`. */
export function linearise(
  start: i32,
  end: i32,
  address: usize,
  damping: f64,
  stencil: usize,
  border: usize,
  weight: usize,
  wideStarts: usize,
  wide: usize,
): void {
  const equation = equationAt(address);
  const lattice = latticeAt(equation.shape);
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

// @inline
function valueAt(lattice: Lattice, vector: usize, x: i32, y: i32, z: i32): f64 {
  const row = inside(lattice, z, lattice.nz) * lattice.ny + inside(lattice, y, lattice.ny);
  return load<f32>(vector + rowStart(lattice, row) + ((<usize>inside(lattice, x, lattice.nx)) << 2));
}

/** Completes a product with the stencil, after its division by the row weights. */
export function addWideTerms(
  start: i32,
  end: i32,
  address: usize,
  wideStarts: usize,
  wide: usize,
  vector: usize,
  out: usize,
): void {
  const lattice = latticeAt(equationAt(address).shape);
  for (let row = start; row < end; row++) {
    const y = row % lattice.ny;
    const z = row / lattice.ny;
    const starts = wideStarts + ((<usize>row) << 2);
    for (let n = load<i32>(starts); n < load<i32>(starts + 4); n++) {
      const term = wide + <usize>n * WIDE_TERM_BYTES;
      const x = load<i32>(term);
      const e = directionAt(equationAt(address), load<i32>(term + 4));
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
