// The best control at one node, found by the kernels that the transport solver's monotone scheme uses.
import { kernels } from '../../../kernels/generated/dirichlet.js';
import { Scope } from '../../../kernels/memory.js';
import { type RowRange, overRows } from '../../../kernels/runtime.js';
import { TRIPLE_LENGTH, directionTables } from '../../../methods/transport/directions.js';
import type { RectangleLattice } from '../lattice.js';

/** Places in the `Control` of kernels/assembly/transport/control.ts, counted in f64 values. */
const [RESIDUAL, COUNT, CHOSEN, WEIGHTS, DIFFERENCES] = [0, 2, 8, 24, 40];
const ONE_NODE = overRows(1, 0);

/**
 * A scheme's operator has no end of life at which to free kernel memory, so all of a kind share one small array: the
 * control, its second differences, and the tables of whichever operator came last.
 */
class Workspace {
  values: Float64Array = new Float64Array(0);
  words: Int32Array = new Int32Array(0);
  differences: Float64Array = this.values;
  tables: Float64Array[] = [];
  private readonly scope = new Scope();
  private loaded?: number[][];

  load(tables: number[][], directions: number): void {
    if (this.loaded === tables) return;
    this.scope.release();
    this.values = this.scope.f64(DIFFERENCES + directions);
    this.words = new Int32Array(this.values.buffer, this.values.byteOffset, 2 * CHOSEN);
    this.differences = this.values.subarray(DIFFERENCES);
    this.tables = tables.map((table) => this.scope.f64From(table));
    this.loaded = tables;
  }
}

const [narrowSpace, wideSpace] = [new Workspace(), new Workspace()];

/** Over the x axis, the y axis, the rising diagonal and the falling one. */
export class SevenPointControl {
  private readonly tables: number[][];

  constructor({ stepX, stepY, step }: RectangleLattice) {
    const { triples, pairs } = directionTables([stepX / step, stepY / step], [0, 0]);
    this.tables = [triples.slice(0, 2 * TRIPLE_LENGTH), pairs];
  }

  /** Writes the weight of each direction, and returns the residual. */
  optimise(differences: Float64Array, f: number, weights: Float64Array): number {
    narrowSpace.load(this.tables, 4);
    const { values, words, tables } = narrowSpace;
    for (let arm = 0; arm < 4; arm++) {
      values[DIFFERENCES + arm] = differences[arm];
      weights[arm] = 0;
    }
    kernels.sevenPointControl(ONE_NODE, { base: values, triples: tables[0], pairs: tables[1], f });
    // Where f = 0 and the differences agree to rounding, any weights will do and the kernel's may be anything.
    let sum = 0;
    for (let slot = 0; slot < words[2 * COUNT]; slot++) {
      const weight = values[WEIGHTS + slot];
      if (weight > 0) sum += weights[values[CHOSEN + slot]] = Math.min(1, weight);
    }
    if (sum === 0) sum = weights[0] = 1;
    for (let arm = 0; arm < 4; arm++) weights[arm] /= sum;
    return values[RESIDUAL];
  }
}

/** Over frames of two perpendicular directions. */
export class FrameControl {
  /** The best frame, and the weight of its first direction. */
  frame = 0;
  weight = 0.5;
  private readonly tables: number[][];
  private readonly frames: RowRange;

  /** @param barred For each frame, two weights between which the control may not lie. */
  constructor(barred: number[]) {
    this.tables = [barred];
    this.frames = overRows(barred.length / 2, 0);
  }

  /** To be filled before `optimise`: along each frame's first direction, then along each one's second. */
  differences(): Float64Array {
    wideSpace.load(this.tables, 2 * this.frames.rows);
    return wideSpace.differences;
  }

  optimise(f: number): number {
    const { values, tables } = wideSpace;
    kernels.frameControl(this.frames, { base: values, barred: tables[0], f });
    this.frame = values[CHOSEN];
    this.weight = values[WEIGHTS];
    return values[RESIDUAL];
  }
}
