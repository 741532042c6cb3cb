// The path from template to reference. The matter that ends at x lies, with a share s of the way still to go, at
//   ψ(x) = Aₛ(x + s·n(x)),   where φ(x) = A(x + n(x)) and A is the global part.
// For a translation that is the straight transport path (1 − s)·x + s·φ(x). A rotation is turned through its angle,
// because the straight path would shrink the image on the way.
import { gridCentre } from '../../../src-solver/image/grid.js';
import {
  type Affine,
  type Matrix,
  add,
  applyAffine,
  determinant,
  identity,
  invert,
  invertAffine,
  scale,
  subtract,
  timesMatrix,
  timesVector,
  transpose,
} from '../../../src-solver/image/matrix.js';
import type { Motion } from './motion.js';
import { type PointMap, affineMap, embedIn3d } from '../sampling/sampling.js';

const MOST_STEPS = 25;
const SHORTEST_STEP = 1 / 64;

function mix(a: Matrix, b: Matrix, share: number): number[][] {
  return a.map((row, i) => add(scale(row, 1 - share), scale(b[i], share)));
}

/** By Rodrigues's formula. */
function partOfRotation(rotation: Matrix, share: number): Matrix {
  const cosine = Math.min(1, (rotation[0][0] + rotation[1][1] + rotation[2][2] - 1) / 2);
  const skew = [rotation[2][1] - rotation[1][2], rotation[0][2] - rotation[2][0], rotation[1][0] - rotation[0][1]];
  const angle = Math.atan2(Math.hypot(...skew) / 2, cosine);
  if (angle < 1e-9) return identity(3);
  // Half a turn has no skew part, but then every column of R + I lies along the axis.
  const columns = mix(rotation, identity(3), 0.5).sort((a, b) => Math.hypot(...b) - Math.hypot(...a));
  const along = Math.PI - angle > 1e-6 ? skew : columns[0];
  const [x, y, z] = scale(along, 1 / Math.hypot(...along));
  const cross = [
    [0, -z, y],
    [z, 0, -x],
    [-y, x, 0],
  ];
  const square = timesMatrix(cross, cross);
  const [sin, versine] = [Math.sin(share * angle), 1 - Math.cos(share * angle)];
  return identity(3).map((row, i) => add(row, add(scale(cross[i], sin), scale(square[i], versine))));
}

/** A share of the rotation times a share of the stretch, from the polar decomposition. */
function partOfMatrix(matrix: Matrix, share: number): Matrix {
  if (determinant(matrix) <= 0) return mix(identity(3), matrix, share);
  let rotation = matrix;
  for (let step = 0; step < 20; step++) rotation = mix(rotation, transpose(invert(rotation)), 0.5);
  const stretch = timesMatrix(transpose(rotation), matrix);
  return timesMatrix(partOfRotation(rotation, share), mix(identity(3), stretch, share));
}

function partOfGlobal({ field, global, headerOffset }: Motion, share: number): Affine {
  const middle = gridCentre(field.grid);
  const [dx, dy, dz = 0] = subtract(subtract(applyAffine(global, middle), headerOffset), middle);
  const centre = [middle[0], middle[1], middle[2] ?? 0];
  const matrix = partOfMatrix(embedIn3d(global.matrix), share);
  return { matrix, offset: subtract(add(centre, scale([dx, dy, dz], share)), timesVector(matrix, centre)) };
}

/** Traces points of the path back to where their matter ends. Neighbouring points in turn are the quickest. */
export class MorphPath {
  /** After `trace`: the x with ψ(x) at the traced point. */
  readonly end = new Float64Array(3);
  private readonly target = new Float64Array(3);
  private readonly miss = new Float64Array(3);
  /** D(x + s·n), row by row. */
  private readonly slope = Float64Array.from(identity(3).flat());
  private readonly undoGlobal: PointMap;
  private readonly undoPart: PointMap;
  private readonly partVolume: number;
  private readonly globalVolume: number;
  private readonly dimensions: number;
  private readonly voxelMm: number;
  private readonly map: PointMap;
  private readonly share: number;

  constructor(motion: Motion, time: number) {
    this.map = motion.map;
    this.share = 1 - time;
    const part = partOfGlobal(motion, this.share);
    this.undoGlobal = affineMap(invertAffine(motion.global));
    this.undoPart = affineMap(invertAffine(part));
    this.partVolume = determinant(part.matrix);
    this.globalVolume = determinant(motion.global.matrix);
    this.dimensions = motion.field.components.length;
    this.voxelMm = Math.min(...motion.field.grid.spacing);
  }

  /** Solves ψ(end) = (x, y, z) by damped Newton steps. */
  trace(x: number, y: number, z: number): void {
    const { end, target } = this;
    const wanted = this.undoPart(x, y, z);
    const isNear = Math.abs(wanted[0] - target[0]) + Math.abs(wanted[1] - target[1]) + Math.abs(wanted[2] - target[2]);
    for (let axis = 0; axis < 3; axis++) {
      end[axis] = isNear < 16 * this.voxelMm ? end[axis] + wanted[axis] - target[axis] : wanted[axis];
      target[axis] = wanted[axis];
    }
    let error = this.missAt(end[0], end[1], end[2]);
    for (let step = 0; step < MOST_STEPS && error > 0.004 * this.voxelMm; step++) {
      if (step > 0) this.measureSlope(0.25 * this.voxelMm);
      error = this.improve(error);
    }
    this.measureSlope(0.5 * this.voxelMm);
  }

  /** det Dψ at `end`: how much larger its matter is now than it will be. */
  volumeNow(): number {
    return this.partVolume * this.determinant(1);
  }

  /** det Dφ at `end`, from the same differences, so that it equals `volumeNow` at the start of the path. */
  volumeAtStart(): number {
    return this.globalVolume * this.determinant(1 / this.share);
  }

  /** det(I + factor · (slope − I)). */
  private determinant(factor: number): number {
    const m = this.slope;
    const a = 1 + factor * (m[0] - 1);
    const e = 1 + factor * (m[4] - 1);
    const i = 1 + factor * (m[8] - 1);
    const pairs = a * m[5] * m[7] + e * m[2] * m[6] + i * m[1] * m[3];
    return a * e * i + factor * factor * (factor * (m[1] * m[5] * m[6] + m[2] * m[3] * m[7]) - pairs);
  }

  private missAt(x: number, y: number, z: number): number {
    const { miss, target, share } = this;
    const start = this.map(x, y, z);
    const bent = this.undoGlobal(start[0], start[1], start[2]);
    miss[0] = x + share * (bent[0] - x) - target[0];
    miss[1] = y + share * (bent[1] - y) - target[1];
    miss[2] = z + share * (bent[2] - z) - target[2];
    return Math.sqrt(miss[0] * miss[0] + miss[1] * miss[1] + miss[2] * miss[2]);
  }

  private measureSlope(reach: number): void {
    const { end, miss, slope } = this;
    const [mx, my, mz] = [miss[0], miss[1], miss[2]];
    for (let axis = 0; axis < this.dimensions; axis++) {
      const [dx, dy, dz] = [axis === 0 ? reach : 0, axis === 1 ? reach : 0, axis === 2 ? reach : 0];
      this.missAt(end[0] + dx, end[1] + dy, end[2] + dz);
      for (let row = 0; row < 3; row++) slope[3 * row + axis] = miss[row];
      this.missAt(end[0] - dx, end[1] - dy, end[2] - dz);
      for (let row = 0; row < 3; row++) slope[3 * row + axis] = (slope[3 * row + axis] - miss[row]) / (2 * reach);
    }
    [miss[0], miss[1], miss[2]] = [mx, my, mz];
  }

  /** One step, halved until the miss shrinks. Where the map folds, it simply steps against the miss. */
  private improve(error: number): number {
    const { end, slope: m } = this;
    const volume = this.determinant(1);
    let [dx, dy, dz] = [this.miss[0], this.miss[1], this.miss[2]];
    if (volume > 1e-4)
      [dx, dy, dz] = [
        (dx * (m[4] * m[8] - m[5] * m[7]) + dy * (m[2] * m[7] - m[1] * m[8]) + dz * (m[1] * m[5] - m[2] * m[4])) /
          volume,
        (dx * (m[5] * m[6] - m[3] * m[8]) + dy * (m[0] * m[8] - m[2] * m[6]) + dz * (m[2] * m[3] - m[0] * m[5])) /
          volume,
        (dx * (m[3] * m[7] - m[4] * m[6]) + dy * (m[1] * m[6] - m[0] * m[7]) + dz * (m[0] * m[4] - m[1] * m[3])) /
          volume,
      ];
    for (let length = 1; ; length /= 2) {
      const next = this.missAt(end[0] - length * dx, end[1] - length * dy, end[2] - length * dz);
      if (next >= error && length > SHORTEST_STEP) continue;
      end[0] -= length * dx;
      end[1] -= length * dy;
      end[2] -= length * dz;
      return next;
    }
  }
}
