import { type Vector, product } from '../image/matrix.js';
import { LatticeLayout, type LatticeStruct } from '../kernels/generated/structs.js';
import type { Scope } from '../kernels/memory.js';
import { type RowRange, overRows, threadCount } from '../kernels/runtime.js';
import { Struct } from '../kernels/struct.js';

/** Values before each row: room for the halo that keeps the row aligned. */
const LEAD = 4;
/** Rows of f32 scratch for each thread: four unpacked 27-point rows and some to spare. */
const SCRATCH_ROWS = 4 * 27 + 4;
const SCRATCH_EXTRA_BYTES = 4096;

/** How the solver lays out one value for each voxel, in rows with a halo and room for SIMD to overrun. */
export class Lattice {
  readonly stride: number;
  readonly rowCount: number;
  /** The number of values in a vector, padding included. */
  readonly length: number;
  readonly count: number;
  /** What kernels know as `Lattice`. */
  readonly shape: LatticeStruct;

  constructor(
    scope: Scope,
    readonly size: Vector,
    readonly mirrored: boolean = false,
  ) {
    const [nx, ny, nz = 1] = size;
    this.stride = LEAD + 4 * Math.ceil(nx / 4) + 8;
    this.rowCount = ny * nz;
    this.length = this.stride * this.rowCount;
    this.count = product(size);
    const scratchBytes = SCRATCH_ROWS * this.stride * 4 + SCRATCH_EXTRA_BYTES;
    const scratch = scope.u8(scratchBytes * threadCount());
    const walls = { dimensions: size.length, mirrored: Number(mirrored) };
    this.shape = new Struct(scope, LatticeLayout, { nx, ny, nz, stride: this.stride, ...walls, scratch, scratchBytes });
  }

  /** All rows, for a kernel that takes about so many nanoseconds a voxel. */
  rows(cost: number): RowRange {
    return overRows(this.rowCount, cost * this.size[0]);
  }

  rowStart(row: number): number {
    return row * this.stride + LEAD;
  }

  /** Where the voxel with this place in a plain image lies in a vector. */
  place(voxel: number): number {
    return this.rowStart(Math.floor(voxel / this.size[0])) + (voxel % this.size[0]);
  }
}
