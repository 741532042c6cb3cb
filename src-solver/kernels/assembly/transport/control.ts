// The monotone operator at one voxel: the maximum of d (f det A)^(1/d) − Σ wᵢ Δᵢ over controls A = Σ wᵢ uᵢ uᵢᵀ with
// weights w ≥ 0 that sum to 1. Δᵢ is the second difference along the lattice direction with the unit vector uᵢ.
import { Lattice, scratchOf } from '../lattice';
import { Direction, Equation, f64At, setF64 } from './equation';

// @inline
export function directionAt(equation: Equation, index: i32): Direction {
  return changetype<Direction>(changetype<usize>(equation.directions) + <usize>index * offsetof<Direction>());
}

/** The best control. The arrays below follow it in the thread's scratch space. */
@unmanaged
export class Control {
  residual: f64;
  /** The derivative of the residual by log f. */
  sensitivity: f64;
  count: i32;
}

export const CHOSEN: usize = 64;
export const WEIGHTS: usize = 192;
export const DIFFERENCES: usize = 320;
export const WORKSPACE: usize = 1024;

// @inline
export function controlOf(lattice: Lattice): Control {
  return changetype<Control>(scratchOf(lattice));
}

// @inline
export function choose(base: usize, slot: i32, direction: f64, weight: f64): void {
  setF64(base + CHOSEN, slot, direction);
  setF64(base + WEIGHTS, slot, weight);
}

/** Three directions fix a Hessian, whose closed-form control counts if its three weights are not negative. */
// @inline
function tryTriple(base: usize, triple: usize, f: f64): void {
  const control = changetype<Control>(base);
  const first = f64At(base + DIFFERENCES, <i32>f64At(triple, 0));
  const second = f64At(base + DIFFERENCES, <i32>f64At(triple, 1));
  const third = f64At(base + DIFFERENCES, <i32>f64At(triple, 2));
  const xx = f64At(triple, 3) * first + f64At(triple, 4) * second + f64At(triple, 5) * third;
  const yy = f64At(triple, 6) * first + f64At(triple, 7) * second + f64At(triple, 8) * third;
  const xy = f64At(triple, 9) * first + f64At(triple, 10) * second + f64At(triple, 11) * third;
  const q = sqrt((xx - yy) * (xx - yy) + 4 * (xy * xy + f));
  const s = (q - xx - yy) / 2;
  if (s <= control.residual) return;
  const w0 = (yy + s) * f64At(triple, 3) + (xx + s) * f64At(triple, 6) - 2 * xy * f64At(triple, 9);
  const w1 = (yy + s) * f64At(triple, 4) + (xx + s) * f64At(triple, 7) - 2 * xy * f64At(triple, 10);
  if (w0 < 0 || w1 < 0 || w0 + w1 > q) return;
  control.residual = s;
  control.sensitivity = f / q;
  control.count = 3;
  choose(base, 0, f64At(triple, 0), w0 / q);
  choose(base, 1, f64At(triple, 1), w1 / q);
  choose(base, 2, f64At(triple, 2), 1 - (w0 + w1) / q);
}

/** Whether a control on two directions can have a residual above `best`. `area` is f times their squared sine. */
// @inline
export function canExceed(first: f64, second: f64, area: f64, best: f64): bool {
  return !(first + best > 0 && (first + best) * (second + best) >= area);
}

/** The best control on two directions, which is always admissible. */
// @inline
export function choosePair(base: usize, firstIndex: f64, secondIndex: f64, area: f64): void {
  const control = changetype<Control>(base);
  const first = f64At(base + DIFFERENCES, <i32>firstIndex);
  const second = f64At(base + DIFFERENCES, <i32>secondIndex);
  const q = sqrt((first - second) * (first - second) + 4 * area);
  const s = (q - first - second) / 2;
  control.residual = s;
  control.sensitivity = area / q;
  control.count = 2;
  choose(base, 0, firstIndex, (second + s) / q);
  choose(base, 1, secondIndex, (first + s) / q);
}

/** The edge between two triples. */
// @inline
function tryPair(base: usize, pair: usize, f: f64): void {
  const first = f64At(base + DIFFERENCES, <i32>f64At(pair, 0));
  const second = f64At(base + DIFFERENCES, <i32>f64At(pair, 1));
  const area = f * f64At(pair, 2);
  if (canExceed(first, second, area, changetype<Control>(base).residual)) {
    choosePair(base, f64At(pair, 0), f64At(pair, 1), area);
  }
}

/** In 2D, from DIFFERENCES. Each triple brings one direction more; the first two are the 7-point stencils. */
export function planarControl(base: usize, triples: usize, tripleCount: i32, pairs: usize, f: f64): void {
  const control = changetype<Control>(base);
  let least = Infinity;
  for (let index = 0; index < tripleCount + 2; index++) {
    const difference = f64At(base + DIFFERENCES, index);
    if (difference < least) least = difference;
  }
  control.residual = -Infinity;
  tryPair(base, pairs, f);
  for (let n: usize = 0; n < <usize>tripleCount; n++) {
    const triple = triples + n * 104;
    const margin = control.residual + least;
    if (margin > 0 && margin * margin >= 4 * f * f64At(triple, 12)) return;
    tryTriple(base, triple, f);
    tryPair(base, pairs + n * 48 + 24, f);
    tryPair(base, pairs + n * 48 + 48, f);
  }
}
