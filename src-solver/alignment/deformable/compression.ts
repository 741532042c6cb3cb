// Keeps the cells of the control grid from collapsing: by a penalty while the map is fitted, and by repair afterwards.
import { size3 } from '../../image/grid.js';
import { product } from '../../image/matrix.js';
import { kernels } from '../../kernels/generated/align.js';
import { type Scope, clear, withScope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { total } from '../../numerics/vectors.js';
import { separable } from '../pyramid/separable.js';
import { type ControlGrid, type CosineModes, amplitudeBands, cosineBands, nodesPerMm } from './control-grid.js';

/** A bound on the time. What is still tangled after these is left to the caller's check of the field. */
const MOST_SWEEPS = 200;

/** The mean square by which the Jacobian at the corners of the cells falls short of a least value. */
export class Compression {
  private readonly perMm: Float32Array;
  private readonly layerSums: Float64Array;

  constructor(
    scope: Scope,
    private readonly controlGrid: ControlGrid,
  ) {
    this.perMm = scope.f32From(nodesPerMm(controlGrid));
    this.layerSums = scope.f64(controlGrid.size[controlGrid.size.length - 1]);
  }

  /** Returns the weighted penalty, and adds its derivative by the nodes to `gradient`. */
  add(nodes: Float32Array, least: number, weight: number, gradient: Float32Array): number {
    const { size } = this.controlGrid;
    const [count, layers] = [product(size), this.layerSums.length - 1];
    const [width, height, depth] = size3({ size });
    const each = weight / (count * 2 ** size.length);
    for (const parity of [0, 1]) {
      const range = overRows(Math.ceil((layers - parity) / 2), (20 * count) / layers);
      kernels.compressionPenalty(range, {
        parity,
        width,
        height,
        depth,
        perLength: this.perMm,
        nodes,
        least,
        weight: each,
        gradient,
        sums: this.layerSums,
      });
    }
    return total(this.layerSums);
  }
}

/** Moves each node that feels a force halfway to the mean of its neighbours, the nearer ones counting more. */
function relax(controlGrid: ControlGrid, nodes: Float32Array, forces: Float32Array): void {
  const { size } = controlGrid;
  const count = product(size);
  const strides = size.map((_, axis) => product(size.slice(0, axis)));
  const closeness = nodesPerMm(controlGrid).map((perMm) => perMm ** 2);
  const share = 0.25 / total(closeness);
  for (let node = 0; node < count; node++) {
    if (forces[node] === 0 && forces[count + node] === 0) continue;
    for (let at = node; at < nodes.length; at += count) {
      let pull = 0;
      for (let axis = 0; axis < size.length; axis++) {
        const index = Math.floor(node / strides[axis]) % size[axis];
        if (index > 0) pull += closeness[axis] * (nodes[at - strides[axis]] - nodes[at]);
        if (index < size[axis] - 1) pull += closeness[axis] * (nodes[at + strides[axis]] - nodes[at]);
      }
      nodes[at] += share * pull;
    }
  }
}

/** Smooths u where a corner of a cell has a Jacobian below `least`, until none has, and leaves the rest as it is. */
export function untangle({ controlGrid, amplitudes }: CosineModes, least: number): CosineModes {
  return withScope((scope) => {
    const channels = controlGrid.size.length;
    const [terms, nodes, forces] = [
      scope.f32From(amplitudes),
      scope.f32(amplitudes.length),
      scope.f32(amplitudes.length),
    ];
    const compression = new Compression(scope, controlGrid);
    separable(scope, cosineBands(controlGrid), channels)(terms, nodes);
    for (let sweep = 0; sweep < MOST_SWEEPS && compression.add(nodes, least, 1, forces) > 0; sweep++) {
      relax(controlGrid, nodes, forces);
      clear(forces);
    }
    separable(scope, amplitudeBands(controlGrid), channels)(nodes, terms);
    return { controlGrid, amplitudes: terms.slice() };
  });
}
