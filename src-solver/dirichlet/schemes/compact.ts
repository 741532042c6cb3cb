// The schemes on a node's eight neighbours.
import type { Lattice } from '../lattice.js';
import { type NodeOperator, type RowWriter, type Scheme, bestWeight, pairResidual } from './scheme.js';

const [X, Y, RISING, FALLING] = [0, 1, 2, 3];
const ARM_I = [1, 0, 1, 1];
const ARM_J = [0, 1, 1, -1];

/** A control as weights on the second differences along the two axes and the two diagonals. */
abstract class CompactStencil implements NodeOperator {
  protected readonly weights = new Float64Array(4);
  protected readonly differences = new Float64Array(4);
  /** The squared cosine and sine of a diagonal's angle with the x axis, and the product of the two. */
  protected readonly cos2: number;
  protected readonly sin2: number;
  protected readonly sinCos: number;
  private readonly inverseSquares: number[];

  constructor(private readonly lattice: Lattice) {
    const { stepX, stepY } = lattice;
    const diagonal2 = stepX ** 2 + stepY ** 2;
    this.cos2 = stepX ** 2 / diagonal2;
    this.sin2 = stepY ** 2 / diagonal2;
    this.sinCos = (stepX * stepY) / diagonal2;
    this.inverseSquares = [stepX ** -2, stepY ** -2, 1 / diagonal2, 1 / diagonal2];
  }

  abstract optimise(u: Float64Array, i: number, j: number, f: number): number;

  writeRow(i: number, j: number, write: RowWriter): void {
    for (let arm = 0; arm < 4; arm++) {
      const weight = this.weights[arm] * this.inverseSquares[arm];
      if (weight === 0) continue;
      write(i, j, 2 * weight);
      write(i + ARM_I[arm], j + ARM_J[arm], -weight);
      write(i - ARM_I[arm], j - ARM_J[arm], -weight);
    }
  }

  isWide(): boolean {
    return false;
  }

  protected differentiate(u: Float64Array, i: number, j: number): void {
    const node = this.lattice.node(i, j);
    for (let arm = 0; arm < 4; arm++) {
      const offset = ARM_I[arm] + ARM_J[arm] * this.lattice.stride;
      this.differences[arm] = (u[node + offset] - 2 * u[node] + u[node - offset]) * this.inverseSquares[arm];
    }
  }

  protected choose(x: number, y: number, rising: number, falling: number): void {
    this.weights[X] = x;
    this.weights[Y] = y;
    this.weights[RISING] = rising;
    this.weights[FALLING] = falling;
  }
}

/**
 * The monotone 7-point stencil, maximised exactly over five of the control's six regions: the insides of Γ¹ and Γ²
 * (both axes and one diagonal), the line ∂Γ⁰ between them (the axes alone), and their rims ∂Γ¹³ and ∂Γ²³ (one axis and
 * one diagonal). Beyond the rims lies Γ³, which no 7-point stencil reaches.
 */
export class NarrowStencil extends CompactStencil {
  /** Whether the last control lay on a rim, so that a better one may lie in Γ³. */
  isOnRim = false;
  private best = 0;

  optimise(u: Float64Array, i: number, j: number, f: number): number {
    this.differentiate(u, i, j);
    this.best = -Infinity;
    this.tryEdge(X, Y, f);
    for (let diagonal = RISING; diagonal <= FALLING; diagonal++) {
      if (this.tryInside(diagonal, f)) continue;
      this.tryEdge(X, diagonal, f * this.sin2);
      this.tryEdge(Y, diagonal, f * this.cos2);
    }
    this.isOnRim = this.weights[X] === 0 || this.weights[Y] === 0;
    return this.best;
  }

  private tryEdge(first: number, second: number, f: number): void {
    const weight = bestWeight(this.differences[first], this.differences[second], f);
    const residual = pairResidual(weight, this.differences[first], this.differences[second], f);
    if (residual <= this.best) return;
    this.best = residual;
    this.choose(0, 0, 0, 0);
    this.weights[first] = weight;
    this.weights[second] = 1 - weight;
  }

  /** The objective is concave, so a stationary point inside a region is that region's maximum. */
  private tryInside(diagonal: number, f: number): boolean {
    const { differences, cos2, sin2, sinCos } = this;
    const xx = differences[X];
    const yy = differences[Y];
    const cross = (differences[diagonal] - cos2 * xx - sin2 * yy) / (2 * sinCos);
    const root = Math.sqrt((xx - yy) ** 2 + 4 * cross * cross + 4 * f);
    const along = -cross / (root * sinCos);
    const x = 0.5 - (0.5 * (xx - yy)) / root - along * cos2;
    const y = 1 - x - along;
    if (!(along > 0 && x > 0 && y > 0)) return false;
    const residual = (root - xx - yy) / 2;
    if (residual > this.best) {
      this.best = residual;
      this.choose(x, y, diagonal === RISING ? along : 0, diagonal === FALLING ? along : 0);
    }
    return true;
  }
}

/** Central differences under the unconstrained control: second order for any Hessian, but not monotone. */
class CentralStencil extends CompactStencil {
  optimise(u: Float64Array, i: number, j: number, f: number): number {
    this.differentiate(u, i, j);
    const { differences, sinCos } = this;
    const xx = differences[X];
    const yy = differences[Y];
    const xy = (differences[RISING] - differences[FALLING]) / (4 * sinCos);
    const root = Math.sqrt((xx - yy) ** 2 + 4 * xy * xy + 4 * f);
    const x = bestWeight(xx, yy, f + xy * xy);
    const rising = root > 0 ? -xy / (2 * root * sinCos) : 0;
    this.choose(x, 1 - x, rising, -rising);
    return (root - xx - yy) / 2;
  }
}

/** The Laplacian, which is the control A = I/2. */
class IsotropicStencil extends CompactStencil {
  optimise(u: Float64Array, i: number, j: number, f: number): number {
    this.differentiate(u, i, j);
    this.choose(0.5, 0.5, 0, 0);
    return pairResidual(0.5, this.differences[X], this.differences[Y], f);
  }
}

export const narrowScheme: Scheme = { operator: (lattice) => new NarrowStencil(lattice) };
export const centralScheme: Scheme = { operator: (lattice) => new CentralStencil(lattice) };
/** Δu = 2√f, whose solution is every solver's first guess. */
export const poissonScheme: Scheme = { operator: (lattice) => new IsotropicStencil(lattice) };
