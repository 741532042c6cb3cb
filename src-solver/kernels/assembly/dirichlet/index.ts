// The Dirichlet solver's ways into the transport solver's control and stencil. A control is found for one node at a
// time, from the second differences that the caller has left at DIFFERENCES.
import { Bytes, F32s, F64s } from '../arrays';
import { Lattice, rowStart } from '../lattice';
import { packRow } from '../stencil';
import { Control, DIFFERENCES, WEIGHTS, canExceed, choose, choosePair, planarControl } from '../transport/control';
import { f64At } from '../transport/equation';

/** A first pass over so few of the frames lets the second reject nearly all without a square root. */
const FIRST_PASS_STRIDE = 16;

export function sevenPointControl(start: i32, end: i32, base: F64s, triples: F64s, pairs: F64s, f: f64): void {
  if (start < end) planarControl(base, triples, 2, pairs, f);
}

/**
 * The best of the frames from start to end, each of two perpendicular directions: n and end + n. `barred` has two
 * numbers for each frame, between which the first direction's weight may not lie.
 */
export function frameControl(start: i32, end: i32, base: F64s, barred: F64s, f: f64): void {
  const control = changetype<Control>(base);
  let best = -Infinity;
  let bestFrame = start;
  let bestWeight = 0.5;
  for (let stride = FIRST_PASS_STRIDE; stride > 0; stride /= FIRST_PASS_STRIDE) {
    for (let frame = start; frame < end; frame += stride) {
      const first = f64At(base + DIFFERENCES, frame);
      const second = f64At(base + DIFFERENCES, end + frame);
      if (!canExceed(first, second, f, best)) continue;
      choosePair(base, frame, end + frame, f);
      // Where f = 0 and the two differences agree to rounding, any weight will do and the quotient may be anything.
      let weight = f64At(base + WEIGHTS, 0);
      weight = isNaN(weight) ? 0.5 : max(0, min(1, weight));
      const from = f64At(barred, 2 * frame);
      const to = f64At(barred, 2 * frame + 1);
      if (weight > from && weight < to) {
        weight = weight < 0.5 ? from : to;
        control.residual = 2 * sqrt(f * weight * (1 - weight)) - weight * first - (1 - weight) * second;
      }
      if (control.residual <= best) continue;
      best = control.residual;
      bestFrame = frame;
      bestWeight = weight;
    }
  }
  control.residual = best;
  choose(base, 0, bestFrame, bestWeight);
}

/** Stores an operator that is given as nine vectors of couplings, one after the other. */
export function packStencil(
  start: i32,
  end: i32,
  lattice: Lattice,
  planes: F32s,
  planeBytes: usize,
  stencil: Bytes,
): void {
  for (let row = start; row < end; row++) packRow(lattice, stencil, row, planes + rowStart(lattice, row), planeBytes);
}
