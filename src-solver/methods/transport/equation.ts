// The discrete Monge–Ampère equation on one level, and the unknowns at which it is being evaluated.
import type { Vector } from '../../image/matrix.js';
import { DirectionLayout, EquationLayout, type EquationStruct } from '../../kernels/generated/structs.js';
import { kernels } from '../../kernels/generated/transport.js';
import { isInKernelMemory } from '../../kernels/heap.js';
import { type Scope, withScope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { Struct } from '../../kernels/struct.js';
import { Lattice } from '../../numerics/lattice.js';
import type { RegistrationOptions } from '../../contract/options.js';
import { TRIPLE_LENGTH, directionTables } from './directions.js';
import { type DensityPair, surround } from './levels.js';

export type Scheme = RegistrationOptions['scheme'];

/** The share of f for which the accurate scheme consults the monotone operator. */
const GUARD_SHARE = 0.01;

export class Equation {
  readonly lattice: Lattice;
  readonly struct: EquationStruct;
  readonly residual: Float32Array;
  /** For each row: the sum of squared residuals, the number of wide terms, and of voxels that have any. */
  readonly tallies: Float64Array;
  /** The translation t, in the units of the spacing. */
  shift: Vector;
  /** κ, which makes the discrete system solvable. */
  logScale = 0;
  /** 1/ℓ² for the reach ℓ, and 0 where mass is conserved. */
  readonly reaction: number;
  /** The density that is transported. With a reach, it is `whole`, the reference's own, weighed by v. */
  private readonly reference: Float32Array;
  private whole?: Float32Array;
  private monotoneShare: number;
  private hasSamples = false;
  private readonly potential: Float64Array;
  /** Holds the samples, which make way for the linear solver's arrays between evaluations. */
  private readonly passing: Scope;
  /** What the samples and the residual were computed for, while v is unchanged. */
  private evaluated?: { shift: string; state: string };

  constructor(
    readonly scope: Scope,
    readonly level: DensityPair,
    readonly scheme: Scheme,
  ) {
    const { size, spacing, stretch } = level;
    const lattice = (this.lattice = new Lattice(scope, size, level.mirrored));
    this.shift = size.map(() => 0);
    this.residual = scope.f32(lattice.length);
    this.tallies = scope.f64(3 * lattice.rowCount);
    this.potential = scope.f64(lattice.length);
    this.passing = scope.inner();

    const sampleCount = this.sampleRows * lattice.stride;
    const template = scope.f32(size.reduce((count, length) => count * (length + 2), 1));
    const reference = (this.reference = scope.f32(lattice.length));
    const [[hx, hy, hz = 1], [stretchX, stretchY, stretchZ = 1]] = [spacing, stretch];
    this.monotoneShare = scheme === 'monotone' ? 1 : 0;
    this.struct = new Struct(scope, EquationLayout, {
      hx,
      hy,
      hz,
      stretchX,
      stretchY,
      stretchZ,
      massScale: 1,
      monotoneShare: this.monotoneShare,
      lattice: lattice.shape,
      potential: this.potential,
      template,
      reference,
      slopeBytes: 4 * sampleCount,
      upwind: scope.u8(scheme === 'monotone' ? sampleCount : 0),
    });
    if (scheme === 'monotone') this.addDirections();

    // The reference is read as the template will be, so that equal images give exactly the identity.
    const load = (values: Float32Array): void => withScope((copy) => surround(copy.f32Of(values), level, template));
    load(level.reference);
    this.sample();
    kernels.seenDensity(lattice.rows(2), { equation: this.struct, out: reference });
    load(level.template);
    this.reaction = level.reach ? level.reach ** -2 : 0;
    this.struct.set({ reaction: this.reaction });
    if (level.reach) this.whole = scope.f32From(reference);
  }

  /** The root mean square residual at the present unknowns. */
  evaluate(): number {
    const shift = String(this.shift);
    const state = `${shift} ${this.logScale} ${this.monotoneShare}`;
    this.struct.set({ massScale: Math.exp(this.logScale) });
    if (this.evaluated?.shift !== shift) this.sample();
    if (this.evaluated?.state !== state) {
      kernels.residual(this.lattice.rows(this.voxelCost), {
        equation: this.struct,
        out: this.residual,
        tallies: this.tallies,
      });
    }
    this.evaluated = { shift, state };
    return Math.sqrt(this.tally(0) / this.lattice.count);
  }

  /** Completes the accurate scheme. Until then it is the central operator alone, which is quicker to approach. */
  guardConvexity(): void {
    if (this.monotoneShare > 0) return;
    this.addDirections();
    this.struct.set({ monotoneShare: (this.monotoneShare = GUARD_SHARE) });
  }

  /** About how many nanoseconds a voxel's residual takes. */
  get voxelCost(): number {
    return (this.scheme === 'monotone' ? 100 : 5) * (this.level.size.length - 1) ** 2;
  }

  /** As of the last evaluation. */
  get wideShare(): number {
    return this.tally(2) / this.lattice.count;
  }

  /** v as a plain array. */
  readPotential(): Float64Array {
    const { lattice, level } = this;
    return withScope((scope) => {
      const [plain, bytes] = [scope.f64(lattice.count), 8 * level.size[0]];
      kernels.copyRows(lattice.rows(0.5), {
        from: this.potential.subarray(lattice.rowStart(0)),
        fromStride: 8 * lattice.stride,
        to: plain,
        toStride: bytes,
        bytes,
      });
      return plain.slice();
    });
  }

  /** As of the last evaluation, and as a plain array: the reference's density less what transport brings there. */
  readGain(): Float32Array {
    const { lattice, reference, whole = reference } = this;
    const [[width], scale] = [lattice.size, Math.exp(this.logScale)];
    const gain = new Float32Array(lattice.count);
    for (let row = 0; row < lattice.rowCount; row++) {
      const first = lattice.rowStart(row);
      for (let x = 0; x < width; x++) gain[row * width + x] = whole[first + x] - scale * reference[first + x];
    }
    return gain;
  }

  /** Adds a plain array to v. */
  addPotential(plain: Float64Array): void {
    const { lattice } = this;
    withScope((scope) => {
      const from = isInKernelMemory(plain) ? plain : scope.f64From(plain);
      kernels.addPlain(lattice.rows(1), { lattice: lattice.shape, plain: from, v: this.potential });
    });
    this.evaluated = undefined;
  }

  /** Returns a function that brings the present unknowns back. */
  snapshot(): () => void {
    const [potential, { shift, logScale }] = [this.readPotential(), this];
    return () => {
      this.potential.fill(0);
      this.addPotential(potential);
      Object.assign(this, { shift, logScale });
    };
  }

  /** Adds a multiple of a vector on the lattice to v. */
  move(step: Float32Array, length: number): void {
    kernels.move(this.lattice.rows(1), { lattice: this.lattice.shape, step, length, v: this.potential });
    this.evaluated = undefined;
  }

  /** Frees the samples of the last evaluation, and leaves its residual. */
  dropSamples(): void {
    this.passing.release();
    this.hasSamples = false;
    this.evaluated = undefined;
  }

  /** The mean of ∇v, weighted by the reference's mass. */
  drift(): Vector {
    return withScope((scope) => {
      const rows = scope.f64(4 * this.lattice.rowCount);
      kernels.drift(this.lattice.rows(1), { equation: this.struct, sums: rows });
      const sums = [0, 0, 0, 0];
      for (let index = 0; index < rows.length; index++) sums[index % 4] += rows[index];
      return this.level.spacing.map((step, axis) => sums[axis] / (2 * step * sums[3]));
    });
  }

  private addDirections(): void {
    const { scope, level } = this;
    const tables = directionTables(level.spacing, level.stretch);
    this.struct.set({
      directions: new Struct(scope, DirectionLayout, ...tables.directions),
      directionCount: tables.directions.length,
      triples: scope.f64From(tables.triples),
      tripleCount: tables.triples.length / TRIPLE_LENGTH,
      pairs: scope.f64From(tables.pairs),
    });
  }

  private get sampleRows(): number {
    return this.level.size.slice(1).reduce((count, length) => count * (length + 1), 1);
  }

  private sample(): void {
    const { size, spacing } = this.level;
    const [shiftX, shiftY, shiftZ = 0] = this.shift.map((length, axis) => length / spacing[axis]);
    this.struct.set({ shiftX, shiftY, shiftZ });
    if (!this.hasSamples) {
      const count = this.sampleRows * this.lattice.stride;
      this.struct.set({ samples: this.passing.f64(count), slopes: this.passing.f32(count * size.length) });
      this.hasSamples = true;
    }
    kernels.sample(overRows(this.sampleRows, 12 * (size.length - 1) * size[0]), { equation: this.struct });
    if (this.whole) kernels.weighReference(this.lattice.rows(8), { equation: this.struct, whole: this.whole });
  }

  private tally(kind: number): number {
    let sum = 0;
    for (let at = kind; at < this.tallies.length; at += 3) sum += this.tallies[at];
    return sum;
  }
}
