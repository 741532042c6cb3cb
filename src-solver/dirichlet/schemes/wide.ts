// The semi-Lagrangian wide stencil: second differences along the control's own axes, about √h long, whose ends are
// interpolated bilinearly or cut short at the wall.
import { InputError } from '../../errors.js';
import type { Boundary } from '../boundary.js';
import type { Lattice } from '../lattice.js';
import { type NodeOperator, type RowWriter, type Scheme, bestWeight, pairResidual } from './scheme.js';

export interface WideOptions {
  /** Of an arm, in the domain's units. The default is √(h L), where L is the shorter side. */
  length?: number;
  /** How many rotations within a quarter turn are searched. The default is the larger number of cells. */
  angles?: number;
}

/** One direction of the stencil. */
interface Arm {
  /** In cells. */
  di: number;
  dj: number;
  /** From a node to the first corner of the cell in which the arm ends, and the position in that cell. */
  offset: number;
  s: number;
  t: number;
}

interface Frame {
  first: Arm;
  second: Arm;
  /** The weights on `first` between which the 7-point stencil represents the control. */
  narrowFrom: number;
  narrowTo: number;
}

function armAt(lattice: Lattice, angle: number, length: number): Arm {
  const di = (length * Math.cos(angle)) / lattice.stepX;
  const dj = (length * Math.sin(angle)) / lattice.stepY;
  const [i, j] = [Math.floor(di), Math.floor(dj)];
  return { di, dj, offset: lattice.node(i, j), s: di - i, t: dj - j };
}

/** With A = (I + b R)/2 for the reflection R at this angle, the largest b that leaves A diagonally dominant. */
function narrowLimit(lattice: Lattice, angle: number, sign: number): number {
  const aspect = lattice.stepX / lattice.stepY;
  const [cos, sin] = [sign * Math.cos(2 * angle), Math.abs(Math.sin(2 * angle))];
  return 1 / Math.max(1, sin * aspect - cos, sin / aspect + cos);
}

function frameAt(lattice: Lattice, angle: number, length: number): Frame {
  return {
    first: armAt(lattice, angle, length),
    second: armAt(lattice, angle + Math.PI / 2, length),
    narrowFrom: (1 - narrowLimit(lattice, angle, -1)) / 2,
    narrowTo: (1 + narrowLimit(lattice, angle, 1)) / 2,
  };
}

function interpolate(u: Float64Array, corner: number, right: number, up: number, { s, t }: Arm): number {
  const low = u[corner] + s * (u[corner + right] - u[corner]);
  const high = u[corner + up] + s * (u[corner + up + right] - u[corner + up]);
  return low + t * (high - low);
}

export class WideStencil implements NodeOperator {
  private readonly length: number;
  private readonly frames: Frame[];
  private frame: Frame;
  private weight = 0.5;

  /** @param onlyBeyondNarrow Keeps the control in Γ³, which the 7-point stencil cannot represent. */
  constructor(
    private readonly lattice: Lattice,
    private readonly boundary: Boundary,
    { length, angles = Math.max(lattice.cellsX, lattice.cellsY) }: WideOptions,
    private readonly onlyBeyondNarrow: boolean = false,
  ) {
    this.length = length ?? Math.sqrt(lattice.step * lattice.shorterSide);
    if (!(this.length > 0 && this.length < Infinity && Number.isInteger(angles) && angles > 0)) {
      throw new InputError(
        `A wide stencil needs a positive length and number of angles, not ${this.length} and ${angles}.`,
      );
    }
    this.frames = Array.from({ length: angles }, (_, k) =>
      frameAt(lattice, (k / angles - 0.5) * (Math.PI / 2), this.length),
    );
    this.frame = this.frames[0];
  }

  optimise(u: Float64Array, i: number, j: number, f: number): number {
    const clear = this.isClearOfWalls(i, j);
    let best = -Infinity;
    for (const frame of this.frames) {
      const first = clear ? this.difference(u, i, j, frame.first) : this.cutDifference(u, i, j, frame.first);
      const second = clear ? this.difference(u, i, j, frame.second) : this.cutDifference(u, i, j, frame.second);
      let weight = bestWeight(first, second, f);
      if (this.onlyBeyondNarrow && weight > frame.narrowFrom && weight < frame.narrowTo) {
        weight = weight < 0.5 ? frame.narrowFrom : frame.narrowTo;
      }
      const residual = pairResidual(weight, first, second, f);
      if (residual > best) {
        best = residual;
        this.frame = frame;
        this.weight = weight;
      }
    }
    return best;
  }

  /** Fixes the control instead, for a linear problem. */
  impose(u: Float64Array, i: number, j: number, f: number, weight: number, angle: number): number {
    this.frame = frameAt(this.lattice, angle, this.length);
    this.weight = weight;
    const { first, second } = this.frame;
    return pairResidual(weight, this.cutDifference(u, i, j, first), this.cutDifference(u, i, j, second), f);
  }

  writeRow(i: number, j: number, write: RowWriter): void {
    this.writeArm(i, j, this.frame.first, this.weight, write);
    this.writeArm(i, j, this.frame.second, 1 - this.weight, write);
  }

  isWide(): boolean {
    return true;
  }

  private isClearOfWalls(i: number, j: number): boolean {
    const di = this.length / this.lattice.stepX + 1;
    const dj = this.length / this.lattice.stepY + 1;
    return this.boundary.reach(i, j, di, dj) === 1 && this.boundary.reach(i, j, -di, -dj) === 1;
  }

  private difference(u: Float64Array, i: number, j: number, arm: Arm): number {
    const { stride } = this.lattice;
    const node = j * stride + i;
    const ends =
      interpolate(u, node + arm.offset, 1, stride, arm) + interpolate(u, node - arm.offset, -1, -stride, arm);
    return (ends - 2 * u[node]) / (this.length * this.length);
  }

  private cutDifference(u: Float64Array, i: number, j: number, arm: Arm): number {
    const ahead = this.reach(i, j, arm, 1);
    const behind = this.reach(i, j, arm, -1);
    const slopes = this.rise(u, i, j, arm, ahead) / ahead + this.rise(u, i, j, arm, -behind) / behind;
    return (2 * slopes) / ((ahead + behind) * this.length * this.length);
  }

  private reach(i: number, j: number, arm: Arm, sign: number): number {
    return this.boundary.reach(i, j, sign * arm.di, sign * arm.dj);
  }

  /** Whether this signed share of an arm ends on the wall, whole arms that just touch it included. */
  private endsOnWall(i: number, j: number, arm: Arm, share: number): boolean {
    return Math.abs(share) < 1 || this.reach(i, j, arm, share * (1 + 1e-9)) < 1;
  }

  /** u at the end of a signed share of the arm, less u at the node. */
  private rise(u: Float64Array, i: number, j: number, arm: Arm, share: number): number {
    const node = this.lattice.node(i, j);
    if (this.endsOnWall(i, j, arm, share))
      return this.boundary.valueAt(i + share * arm.di, j + share * arm.dj) - u[node];
    const sign = share > 0 ? 1 : -1;
    return interpolate(u, node + sign * arm.offset, sign, sign * this.lattice.stride, arm) - u[node];
  }

  private writeArm(i: number, j: number, arm: Arm, weight: number, write: RowWriter): void {
    if (weight === 0) return;
    const span = this.reach(i, j, arm, 1) + this.reach(i, j, arm, -1);
    const { s, t } = arm;
    for (const sign of [1, -1]) {
      const share = this.reach(i, j, arm, sign);
      const scale = (2 * weight) / (share * span * this.length ** 2);
      write(i, j, scale);
      if (this.endsOnWall(i, j, arm, sign * share)) continue;
      const cornerI = i + sign * Math.floor(arm.di);
      const cornerJ = j + sign * Math.floor(arm.dj);
      write(cornerI, cornerJ, -scale * (1 - s) * (1 - t));
      write(cornerI + sign, cornerJ, -scale * s * (1 - t));
      write(cornerI, cornerJ + sign, -scale * (1 - s) * t);
      write(cornerI + sign, cornerJ + sign, -scale * s * t);
    }
  }
}

/** The wide stencil at every node: monotone, and of first order at best. */
export function wideScheme(options: WideOptions = {}): Scheme {
  return { operator: (lattice, boundary) => new WideStencil(lattice, boundary, options) };
}
