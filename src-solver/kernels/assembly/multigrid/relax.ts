// Applying a stencil, and Gauss–Seidel. `reaction` times `border` is a further diagonal of A, unless it is 0.
import { Bytes, F32s, I32s } from '../arrays';
import { Lattice, closeRow, plusTimes, rowStart, scratchOf, trimRow, wrappedRow } from '../lattice';
import { ENTRIES, INVERSE_DIAGONAL, blockBytes, entry, firstBlock, pointCount } from '../stencil';

/** Σ q (xₖ − x₀) over the three points of one row, given by the first, since a load's offset cannot be negative. */
// @inline
function triple(entries: usize, first: usize, centre: v128): v128 {
  const left = f32x4.mul(entry(entries), f32x4.sub(v128.load(first), centre));
  const middle = plusTimes(
    left,
    f32x4.convert_i32x4_s(v128.load16x4_s(entries, 8)),
    f32x4.sub(v128.load(first + 4), centre),
  );
  return plusTimes(
    middle,
    f32x4.convert_i32x4_s(v128.load16x4_s(entries, 16)),
    f32x4.sub(v128.load(first + 8), centre),
  );
}

/** The same over the two neighbours in the centre's own row. */
// @inline
function ownRow(entries: usize, first: usize, centre: v128): v128 {
  const left = f32x4.mul(entry(entries), f32x4.sub(v128.load(first), centre));
  return plusTimes(left, f32x4.convert_i32x4_s(v128.load16x4_s(entries, 16)), f32x4.sub(v128.load(first + 8), centre));
}

/** Writes −(A x) along one row. */
function negatedProduct(lattice: Lattice, stencil: usize, x: usize, row: i32, out: usize): void {
  const y = row % lattice.ny;
  const z = row / lattice.ny;
  x -= 4;
  const own = x + rowStart(lattice, row);
  const north = x + wrappedRow(lattice, y - 1, z);
  const south = x + wrappedRow(lattice, y + 1, z);
  const bytes = (<usize>lattice.nx) << 2;
  let block = firstBlock(lattice, stencil, row);
  if (lattice.dimensions === 2) {
    for (let at: usize = 0; at < bytes; at += 16, block += ENTRIES + 72) {
      const centre = v128.load(own + at + 4);
      const q = block + ENTRIES;
      const across = f32x4.add(triple(q, north + at, centre), triple(q + 48, south + at, centre));
      v128.store(out + at, f32x4.mul(v128.load(block), f32x4.add(across, ownRow(q + 24, own + at, centre))));
    }
    return;
  }
  const below = x + wrappedRow(lattice, y, z - 1) - own;
  const above = x + wrappedRow(lattice, y, z + 1) - own;
  for (let at: usize = 0; at < bytes; at += 16, block += ENTRIES + 216) {
    const centre = v128.load(own + at + 4);
    const q = block + ENTRIES;
    let sum = f32x4.add(triple(q, north + below + at, centre), triple(q + 24, own + below + at, centre));
    sum = f32x4.add(sum, f32x4.add(triple(q + 48, south + below + at, centre), triple(q + 72, north + at, centre)));
    sum = f32x4.add(sum, f32x4.add(ownRow(q + 96, own + at, centre), triple(q + 120, south + at, centre)));
    sum = f32x4.add(sum, triple(q + 144, north + above + at, centre));
    sum = f32x4.add(sum, triple(q + 168, own + above + at, centre));
    sum = f32x4.add(sum, triple(q + 192, south + above + at, centre));
    v128.store(out + at, f32x4.mul(v128.load(block), sum));
  }
}

/** The same where x is zero all round a row, but for the row before it. */
function pullOfRowBefore(lattice: Lattice, stencil: usize, x: usize, row: i32, out: usize): void {
  const north = x - 4 + rowStart(lattice, row - 1);
  const entries = ENTRIES + <usize>((pointCount(lattice) >> 1) - 4) * 8;
  const step = blockBytes(lattice);
  let block = firstBlock(lattice, stencil, row);
  for (let at: usize = 0; at < (<usize>lattice.nx) << 2; at += 16, block += step) {
    v128.store(out + at, f32x4.mul(v128.load(block), triple(block + entries, north + at, f32x4.splat(0))));
  }
}

/** Takes the reaction term off a row that `negatedProduct` wrote. All three addresses are of that row. */
function subtractReaction(lattice: Lattice, border: usize, reaction: f32, x: usize, out: usize): void {
  if (reaction === 0) return;
  for (let at: usize = 0; at < (<usize>lattice.nx) << 2; at += 16) {
    const term = f32x4.mul(v128.load(border + at), v128.load(x + at));
    v128.store(out + at, plusTimes(v128.load(out + at), f32x4.splat(-reaction), term));
  }
}

// @inline
function inverseDiagonal(block: usize, border: usize, reaction: f32): v128 {
  const inverse = v128.load(block + INVERSE_DIAGONAL);
  if (reaction === 0) return inverse;
  return f32x4.div(inverse, plusTimes(f32x4.splat(1), inverse, f32x4.mul(f32x4.splat(reaction), v128.load(border))));
}

/** out = b − A x */
export function defect(
  start: i32,
  end: i32,
  lattice: Lattice,
  stencil: Bytes,
  border: F32s,
  reaction: f32,
  x: F32s,
  b: F32s,
  out: F32s,
): void {
  for (let row = start; row < end; row++) {
    const first = rowStart(lattice, row);
    negatedProduct(lattice, stencil, x, row, out + first);
    subtractReaction(lattice, border + first, reaction, x + first, out + first);
    for (let at = first; at < first + ((<usize>lattice.nx) << 2); at += 16) {
      v128.store(out + at, f32x4.add(v128.load(out + at), v128.load(b + at)));
    }
    closeRow(out + first, lattice.nx);
  }
}

/** out = (A x + scalar · border) / weight, with a zero halo. */
export function product(
  start: i32,
  end: i32,
  lattice: Lattice,
  stencil: Bytes,
  border: F32s,
  reaction: f32,
  x: F32s,
  scalar: f32,
  weight: F32s,
  out: F32s,
): void {
  for (let row = start; row < end; row++) {
    const first = rowStart(lattice, row);
    const last = first + ((<usize>lattice.nx) << 2);
    negatedProduct(lattice, stencil, x, row, out + first);
    subtractReaction(lattice, border + first, reaction, x + first, out + first);
    for (let at = first; at < last; at += 16) {
      const sum = f32x4.sub(f32x4.mul(f32x4.splat(scalar), v128.load(border + at)), v128.load(out + at));
      v128.store(out + at, f32x4.div(sum, v128.load(weight + at)));
    }
    store<f32>(out + first - 4, 0);
    trimRow(out + first, lattice.nx);
  }
}

/** Relaxes the even points of a row and then the odd ones, which see the even ones' change. The scratch holds −(A x). */
function relaxRow(lattice: Lattice, stencil: usize, border: usize, reaction: f32, x: usize, b: usize, row: i32): void {
  const bytes = (<usize>lattice.nx) << 2;
  const step = blockBytes(lattice);
  const rest = scratchOf(lattice);
  const change = rest + bytes + 64;
  const own = x + rowStart(lattice, row);
  const given = b + rowStart(lattice, row);
  const even = i32x4(-1, 0, -1, 0);
  border += rowStart(lattice, row);
  subtractReaction(lattice, border, reaction, own, rest);
  let block = firstBlock(lattice, stencil, row);
  for (let at: usize = 0; at < bytes; at += 16, block += step) {
    const remainder = f32x4.add(v128.load(rest + at), v128.load(given + at));
    v128.store(rest + at, remainder);
    v128.store(change + at, v128.and(even, f32x4.mul(remainder, inverseDiagonal(block, border + at, reaction))));
  }
  closeRow(change, lattice.nx);
  const sideways = ENTRIES + <usize>((pointCount(lattice) >> 1) - 1) * 8;
  block = firstBlock(lattice, stencil, row);
  for (let at: usize = 0; at < bytes; at += 16, block += step) {
    const pull = f32x4.mul(entry(block + sideways), v128.load(change + at - 4));
    const pulls = plusTimes(pull, entry(block + sideways + 16), v128.load(change + at + 4));
    const remainder = plusTimes(v128.load(rest + at), v128.load(block), pulls);
    const odd = f32x4.mul(remainder, inverseDiagonal(block, border + at, reaction));
    v128.store(own + at, f32x4.add(v128.load(own + at), v128.bitselect(v128.load(change + at), odd, even)));
  }
  closeRow(own, lattice.nx);
}

/** Relaxes bands of rows, each given by its first row and its end. `fromZero` promises that x is zero in and round them. */
export function relax(
  start: i32,
  end: i32,
  lattice: Lattice,
  bands: I32s,
  stencil: Bytes,
  border: F32s,
  reaction: f32,
  x: F32s,
  b: F32s,
  fromZero: i32,
): void {
  const rest = scratchOf(lattice);
  for (let band = bands + ((<usize>start) << 3); band < bands + ((<usize>end) << 3); band += 8) {
    const first = load<i32>(band);
    for (let row = first; row < load<i32>(band, 4); row++) {
      if (!fromZero) negatedProduct(lattice, stencil, x, row, rest);
      else if (row > first) pullOfRowBefore(lattice, stencil, x, row, rest);
      else memory.fill(rest, 0, ((<usize>lattice.nx) << 2) + 16);
      relaxRow(lattice, stencil, border, reaction, x, b, row);
    }
  }
}
