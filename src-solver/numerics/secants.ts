// The memory of L-BFGS. Nocedal's two loops run on a table of inner products, so a step reads each vector only twice.
import { kernels } from '../kernels/generated/vector.js';
import type { Scope } from '../kernels/memory.js';
import { overRows } from '../kernels/runtime.js';
import type { VectorSpace } from './vector-space.js';

const MEMORY = 8;

export interface Position {
  point: Float32Array;
  gradient: Float32Array;
  cost: number;
}

/** The inner products of one step's move s and its change of gradient y. Lists are by the other step's slot. */
interface Secant {
  slot: number;
  /** s · y */
  curvature: number;
  /** This y with the s of each older step. */
  withMoves: number[];
  /** This y with the y of each step. */
  withChanges: number[];
  moveWithGradient: number;
  changeWithGradient: number;
}

export class Secants {
  /** The newest first. */
  private readonly history: Secant[] = [];
  /** The s and the y of each slot. */
  private readonly vectors: Float32Array;
  private readonly sums: Float64Array;
  private readonly weights: Float32Array;

  constructor(
    scope: Scope,
    private readonly space: VectorSpace,
  ) {
    this.vectors = scope.f32(2 * MEMORY * space.length);
    this.sums = scope.f64(4 * MEMORY * space.range.rows);
    this.weights = scope.f32(2 * MEMORY);
  }

  /** Whether the cost curved upwards along the last step. */
  get isInformed(): boolean {
    return this.history[0]?.curvature > 0;
  }

  remember(from: Position, to: Position): void {
    const { history, space, vectors, sums } = this;
    const { length, block, range } = space;
    const slot = history.length === MEMORY ? history.pop()!.slot : history.length;
    const vector = (place: number): Float32Array => vectors.subarray(place * length, (place + 1) * length);
    space.combine(vector(2 * slot), 1, to.point, -1, from.point);
    const change = space.combine(vector(2 * slot + 1), 1, to.gradient, -1, from.gradient);
    const pairs = history.length + 1;
    const rows = overRows(range.rows, 2 * pairs * range.cost);
    kernels.dotsWithPairs(rows, { vectors, pairs, a: change, b: to.gradient, length, block, sums });
    for (let at = 4 * pairs; at < 4 * pairs * range.rows; at++) sums[at % (4 * pairs)] += sums[at];
    const curvature = sums[4 * slot];
    const newest: Secant = {
      slot,
      curvature,
      withMoves: [],
      withChanges: [],
      moveWithGradient: 0,
      changeWithGradient: 0,
    };
    history.unshift(newest);
    for (const secant of history) {
      const at = 4 * secant.slot;
      newest.withMoves[secant.slot] = sums[at];
      secant.moveWithGradient = sums[at + 1];
      newest.withChanges[secant.slot] = secant.withChanges[slot] = sums[at + 2];
      secant.changeWithGradient = sums[at + 3];
    }
  }

  /** Writes the quasi-Newton direction. The gradient is the one that was last remembered, if any was. */
  descend(gradient: Float32Array, direction: Float32Array): void {
    const { history, space, vectors, weights } = this;
    const convex = history.filter(({ curvature }) => curvature > 0);
    const scale = convex.length > 0 ? convex[0].curvature / convex[0].withChanges[convex[0].slot] : 1;
    space.combine(direction, -scale, gradient);
    if (convex.length === 0) return;
    const [ofChanges, ofMoves]: number[][] = [[], []];
    convex.forEach(({ slot, curvature, moveWithGradient }, age) => {
      let along = -moveWithGradient;
      for (let newer = 0; newer < age; newer++) along -= ofChanges[newer] * convex[newer].withMoves[slot];
      ofChanges[age] = along / curvature;
    });
    weights.fill(0);
    for (let age = convex.length - 1; age >= 0; age--) {
      const { slot, curvature, withMoves, withChanges, changeWithGradient } = convex[age];
      let along = -scale * changeWithGradient;
      for (let other = 0; other < convex.length; other++) {
        along -= scale * ofChanges[other] * withChanges[convex[other].slot];
        if (other > age) along += ofMoves[other] * withMoves[convex[other].slot];
      }
      weights[2 * slot] = ofMoves[age] = ofChanges[age] - along / curvature;
      weights[2 * slot + 1] = -scale * ofChanges[age];
    }
    const [{ length, block, range }, pairs] = [space, history.length];
    const rows = overRows(range.rows, pairs * range.cost);
    kernels.addPairs(rows, { out: direction, vectors, pairs, weights, length, block });
  }
}
