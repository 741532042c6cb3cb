import type { RectangleLattice } from '../lattice.js';
import type { NodeOperator, RowWriter } from './scheme.js';

/** Odd, so that a node reaches it on the fallback stencil. */
const MOST_SWITCHES = 5;

/** Picks one of two stencils at each node, and notices the nodes that keep changing, as they make iterations cycle. */
export abstract class SwitchingStencil<Preferred extends NodeOperator> implements NodeOperator {
  private readonly changes: Uint8Array;
  private chosen: NodeOperator;

  constructor(
    private readonly lattice: RectangleLattice,
    protected readonly preferred: Preferred,
    protected readonly fallback: NodeOperator,
  ) {
    this.changes = new Uint8Array(lattice.nodes);
    this.chosen = preferred;
  }

  abstract optimise(u: Float64Array, i: number, j: number, f: number): number;

  writeRow(i: number, j: number, write: RowWriter): void {
    this.chosen.writeRow(i, j, write);
  }

  isWide(): boolean {
    return this.chosen.isWide();
  }

  protected keepsSwitching(i: number, j: number): boolean {
    return this.changes[this.lattice.node(i, j)] === MOST_SWITCHES;
  }

  protected choose(i: number, j: number, useFallback: boolean): void {
    const node = this.lattice.node(i, j);
    const usedFallback = this.changes[node] % 2 === 1;
    if (usedFallback !== useFallback && this.changes[node] < MOST_SWITCHES) this.changes[node]++;
    this.chosen = useFallback ? this.fallback : this.preferred;
  }
}
