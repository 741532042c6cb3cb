// The semi-Lagrangian wide stencil: second differences along the control's own axes, about √h long, whose ends are
// interpolated bilinearly or cut short at the wall.
import { InputError } from '../../../support/errors.js';
import type { Boundary } from '../boundary.js';
import type { RectangleLattice } from '../lattice.js';
import { FrameControl } from './control.js';
import { type NodeOperator, type RowWriter, type Scheme, pairResidual } from './scheme.js';

export interface WideOptions {
  /** Of an arm, in the domain's units. The default is √(h L), where L is the shorter side. */
  length?: number;
  /** How many rotations within a quarter turn are searched. The default is the larger number of cells. */
  angles?: number;
}

/** An arm that just touches a wall counts as cut, since the cell in which it ends may lie outside. */
const OVERREACH = 1 + 1e-9;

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

/** The directions, by their place among the second differences, whose arms end in one cell. */
interface Fan {
  offset: number;
  /** The cell's far corner and a margin, in cells. */
  outerI: number;
  outerJ: number;
  from: number;
  to: number;
}

function armAt(lattice: RectangleLattice, angle: number, length: number): Arm {
  const di = (length * Math.cos(angle)) / lattice.stepX;
  const dj = (length * Math.sin(angle)) / lattice.stepY;
  const [i, j] = [Math.floor(di), Math.floor(dj)];
  return { di, dj, offset: lattice.node(i, j), s: di - i, t: dj - j };
}

/** With A = (I + b R)/2 for the reflection R at this angle, the largest b that leaves A diagonally dominant. */
function narrowLimit(lattice: RectangleLattice, angle: number, sign: number): number {
  const aspect = lattice.stepX / lattice.stepY;
  const [cos, sin] = [sign * Math.cos(2 * angle), Math.abs(Math.sin(2 * angle))];
  return 1 / Math.max(1, sin * aspect - cos, sin / aspect + cos);
}

function frameAt(lattice: RectangleLattice, angle: number, length: number): Frame {
  return {
    first: armAt(lattice, angle, length),
    second: armAt(lattice, angle + Math.PI / 2, length),
    narrowFrom: (1 - narrowLimit(lattice, angle, -1)) / 2,
    narrowTo: (1 + narrowLimit(lattice, angle, 1)) / 2,
  };
}

function fansOf(arms: Arm[]): Fan[] {
  const fans: Fan[] = [];
  const cellOf = ({ di, dj }: Arm): string => `${Math.floor(di)} ${Math.floor(dj)}`;
  const outer = (arm: number): number => (arm < 0 ? Math.floor(arm) - 0.5 : Math.floor(arm) + 1.5);
  arms.forEach((arm, at) => {
    if (at > 0 && cellOf(arm) === cellOf(arms[at - 1])) fans[fans.length - 1].to++;
    else fans.push({ offset: arm.offset, outerI: outer(arm.di), outerJ: outer(arm.dj), from: at, to: at + 1 });
  });
  return fans;
}

function interpolate(u: Float64Array, corner: number, right: number, up: number, { s, t }: Arm): number {
  const low = u[corner] + s * (u[corner + right] - u[corner]);
  const high = u[corner + up] + s * (u[corner + up + right] - u[corner + up]);
  return low + t * (high - low);
}

export class WideStencil implements NodeOperator {
  private readonly length: number;
  private readonly frames: Frame[];
  /** The frames' first arms, then their second ones. */
  private readonly arms: Arm[];
  private readonly fans: Fan[];
  /** Each arm's s and t. */
  private readonly positions: Float64Array;
  private readonly control: FrameControl;
  private frame: Frame;
  private weight = 0.5;

  /** @param onlyBeyondNarrow Keeps the control in Γ³, which the 7-point stencil cannot represent. */
  constructor(
    private readonly lattice: RectangleLattice,
    private readonly boundary: Boundary,
    { length, angles = Math.max(lattice.cellsX, lattice.cellsY) }: WideOptions,
    onlyBeyondNarrow: boolean = false,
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
    this.arms = [...this.frames.map(({ first }) => first), ...this.frames.map(({ second }) => second)];
    this.fans = fansOf(this.arms);
    this.positions = Float64Array.from(this.arms.flatMap(({ s, t }) => [s, t]));
    this.control = new FrameControl(
      this.frames.flatMap(({ narrowFrom, narrowTo }) => (onlyBeyondNarrow ? [narrowFrom, narrowTo] : [0, 0])),
    );
  }

  optimise(u: Float64Array, i: number, j: number, f: number): number {
    const { control, arms } = this;
    const differences = control.differences();
    const clear = this.isClear(i, j, this.length / this.lattice.stepX + 1, this.length / this.lattice.stepY + 1);
    for (const fan of this.fans) {
      if (clear || this.isClear(i, j, fan.outerI, fan.outerJ)) this.differentiate(u, i, j, fan, differences);
      else for (let at = fan.from; at < fan.to; at++) differences[at] = this.cutDifference(u, i, j, arms[at]);
    }
    const residual = control.optimise(f);
    this.frame = this.frames[control.frame];
    this.weight = control.weight;
    return residual;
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

  private isClear(i: number, j: number, di: number, dj: number): boolean {
    return this.boundary.reach(i, j, di, dj) === 1 && this.boundary.reach(i, j, -di, -dj) === 1;
  }

  /** The second differences to the corners of the fan's cell, interpolated to each of its arms. */
  private differentiate(u: Float64Array, i: number, j: number, fan: Fan, out: Float64Array): void {
    const { positions, lattice } = this;
    const node = lattice.node(i, j);
    const [ahead, behind, up] = [node + fan.offset, node - fan.offset, lattice.stride];
    const [twice, scale] = [2 * u[node], 1 / (this.length * this.length)];
    const low = (u[ahead] + u[behind] - twice) * scale;
    const high = (u[ahead + up] + u[behind - up] - twice) * scale;
    const lowSlope = (u[ahead + 1] + u[behind - 1] - twice) * scale - low;
    const highSlope = (u[ahead + up + 1] + u[behind - up - 1] - twice) * scale - high;
    for (let at = fan.from; at < fan.to; at++) {
      const s = positions[2 * at];
      out[at] = low + s * lowSlope + positions[2 * at + 1] * (high - low + s * (highSlope - lowSlope));
    }
  }

  private cutDifference(u: Float64Array, i: number, j: number, arm: Arm): number {
    const ahead = this.reach(i, j, arm, 1);
    const behind = this.reach(i, j, arm, -1);
    const rises = this.rise(u, i, j, arm, 1, ahead) * behind + this.rise(u, i, j, arm, -1, behind) * ahead;
    return (2 * rises) / (ahead * behind * (ahead + behind) * this.length * this.length);
  }

  /** The share of an arm that lies inside. It is 1 only if the arm keeps off the wall. */
  private reach(i: number, j: number, arm: Arm, sign: number): number {
    const share = this.boundary.reach(i, j, sign * OVERREACH * arm.di, sign * OVERREACH * arm.dj);
    return share === 1 ? 1 : Math.min(share * OVERREACH, 1 - Number.EPSILON);
  }

  /** u at the end of that share of the arm, less u at the node. */
  private rise(u: Float64Array, i: number, j: number, arm: Arm, sign: number, share: number): number {
    const node = this.lattice.node(i, j);
    if (share < 1) return this.boundary.valueAt(i + sign * share * arm.di, j + sign * share * arm.dj) - u[node];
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
      if (share < 1) continue;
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
  return { operator: (lattice, boundary) => new WideStencil(lattice, boundary, options), missesPointMass: true };
}
