// Kantorovich's dual on a lattice. The squared distance is a sum over the axes, so the c-transform, and the move of mass
// to its minimisers, are each one pass over the lines of every axis. For those two a "row" is such a line.
import { Bytes, F32s, F32sOrNone, F64s, I32s } from '../arrays';
import { threadIndex } from '../env';
import { Lattice, rowStart, scratchOf, wrappedRow } from '../lattice';
import { packRow, pointCount } from '../stencil';

/** The cost of a voxel that has no mass. */
const NOWHERE: f32 = 1e30;
/** Couplings across the lattice's period are weakened by this, which makes its ends walls. */
const ACROSS_WALL: f32 = 1e-3;

@unmanaged
class Lines {
  lattice: Lattice;
  axis: i32;
  length: i32;
  /** From one voxel of a line to the next. */
  stepBytes: usize;
  spacingSquared: f64;
  /** For each voxel, the place on its line that the last `envelope` chose. */
  chosen: I32s;
  /** 16 bytes for each voxel of a line, for each thread. */
  scratch: Bytes;
}

// @inline
function lineStart(lines: Lines, line: i32): usize {
  const lattice = lines.lattice;
  if (lines.axis === 0) return rowStart(lattice, line);
  const other = line / lattice.nx;
  return rowStart(lattice, lines.axis === 1 ? other * lattice.ny : other) + ((<usize>(line % lattice.nx)) << 2);
}

// @inline
function lineScratch(lines: Lines): usize {
  return lines.scratch + ((<usize>(threadIndex * lines.length)) << 4);
}

/**
 * out(i) = min over j of (spacing · (i − j))² + values(j). With `mass`, the values count negatively, and only where it is
 * positive. The minimisers lie on the lower hull of values(j) + (spacing · j)², which is kept as pairs of j and height.
 */
export function envelope(start: i32, end: i32, lines: Lines, values: F32s, mass: F32sOrNone, out: F32s): void {
  const length = lines.length;
  const step = lines.stepBytes;
  const weight = lines.spacingSquared;
  const chosen = lines.chosen;
  const hull = lineScratch(lines);
  for (let line = start; line < end; line++) {
    const first = lineStart(lines, line);
    let top = hull - 16;
    let at = first;
    for (let j: f64 = 0; j < length; j++, at += step) {
      const value = mass ? -load<f32>(values + at) : load<f32>(values + at);
      if (mass ? load<f32>(mass + at) <= 0 : value >= NOWHERE) continue;
      const height = <f64>value + weight * j * j;
      for (; top > hull; top -= 16) {
        const place = load<f64>(top);
        const level = load<f64>(top, 8);
        if ((level - load<f64>(top - 8)) * (j - place) < (height - level) * (place - load<f64>(top - 16))) break;
      }
      top += 16;
      store<f64>(top, j);
      store<f64>(top, height, 8);
    }
    at = first;
    if (top < hull) {
      for (let i = 0; i < length; i++, at += step) store<f32>(out + at, NOWHERE);
      continue;
    }
    let best = hull;
    for (let i: f64 = 0; i < length; i++, at += step) {
      const slope = 2 * weight * i;
      while (best < top && load<f64>(best, 24) - load<f64>(best, 8) < slope * (load<f64>(best, 16) - load<f64>(best)))
        best += 16;
      store<f32>(out + at, <f32>(load<f64>(best, 8) - slope * load<f64>(best) + weight * i * i));
      store<i32>(chosen + at, <i32>load<f64>(best));
    }
  }
}

/** Moves each voxel's mass to the place on its line that was chosen for it. `out` may be `mass`. */
export function push(start: i32, end: i32, lines: Lines, mass: F32s, out: F32s): void {
  const bytes = (<usize>lines.length) << 2;
  const step = lines.stepBytes;
  const chosen = lines.chosen;
  const sums = lineScratch(lines);
  for (let line = start; line < end; line++) {
    const first = lineStart(lines, line);
    for (let to = sums; to < sums + bytes; to += 16) v128.store(to, f32x4.splat(0));
    for (let i = 0, at = first; i < lines.length; i++, at += step) {
      const to = sums + ((<usize>load<i32>(chosen + at)) << 2);
      store<f32>(to, load<f32>(to) + load<f32>(mass + at));
    }
    for (let from = sums, at = first; from < sums + bytes; from += 4, at += step) store<f32>(out + at, load<f32>(from));
  }
}

/** Over the rows of a plain array, in `bands` equal bands: the sum of each row, and each band's sum of each column. */
export function profiles(
  start: i32,
  end: i32,
  values: F32s,
  width: i32,
  rows: i32,
  bands: i32,
  ofRows: F64s,
  ofColumns: F64s,
): void {
  for (let band = start; band < end; band++) {
    const columns = ofColumns + ((<usize>(band * width)) << 3);
    for (let row = (band * rows) / bands; row < ((band + 1) * rows) / bands; row++) {
      const first = values + ((<usize>(row * width)) << 2);
      let sum = 0.0;
      for (let at: usize = 0; at < (<usize>width) << 2; at += 4) {
        sum += load<f32>(first + at);
        store<f64>(columns + 2 * at, load<f64>(columns + 2 * at) + load<f32>(first + at));
      }
      store<f64>(ofRows + ((<usize>row) << 3), sum);
    }
  }
}

// @inline
function couple(plane: usize, here: usize, there: usize, nx: i32, floor: f32, scale: f32): void {
  for (let at: usize = 0; at < (<usize>nx) << 2; at += 16) {
    const sum = f32x4.add(f32x4.add(v128.load(here + at), v128.load(there + at)), f32x4.splat(2 * floor));
    v128.store(plane + at, f32x4.mul(sum, f32x4.splat(scale / 2)));
  }
}

/** The stencil of −∇·((mass + floor) ∇), with each axis's couplings times its factor. */
export function laplacian(
  start: i32,
  end: i32,
  lattice: Lattice,
  mass: F32s,
  floor: f32,
  factorX: f32,
  factorY: f32,
  factorZ: f32,
  stencil: Bytes,
): void {
  const nx = lattice.nx;
  const planes = scratchOf(lattice);
  const planeBytes = (<usize>lattice.stride) << 2;
  const centre = planes + <usize>(pointCount(lattice) >> 1) * planeBytes;
  memory.fill(planes, 0, <usize>pointCount(lattice) * planeBytes);
  for (let row = start; row < end; row++) {
    const y = row % lattice.ny;
    const z = row / lattice.ny;
    const here = mass + rowStart(lattice, row);
    for (let side = -1; side <= 1; side += 2) {
      const alongX = centre + side * planeBytes;
      const wall = alongX + (side < 0 ? 0 : (<usize>(nx - 1)) << 2);
      couple(alongX, here, here + 4 * side, nx, floor, factorX);
      store<f32>(wall, ACROSS_WALL * load<f32>(wall));
      const scaleY = y + side < 0 || y + side === lattice.ny ? ACROSS_WALL * factorY : factorY;
      couple(centre + 3 * side * planeBytes, here, mass + wrappedRow(lattice, y + side, z), nx, floor, scaleY);
      if (lattice.dimensions === 2) continue;
      const scaleZ = z + side < 0 || z + side === lattice.nz ? ACROSS_WALL * factorZ : factorZ;
      couple(centre + 9 * side * planeBytes, here, mass + wrappedRow(lattice, y, z + side), nx, floor, scaleZ);
    }
    packRow(lattice, stencil, row, planes, planeBytes);
  }
}
