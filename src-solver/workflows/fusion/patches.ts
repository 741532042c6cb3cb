// The patches that joint label fusion compares, and the padded slabs that they are read from.
import { type Grid, size3 } from '../../image/grid.js';

/** In the finest axis's voxels, by dimension. A kernel's row holds a radius of 3 at most. */
const PATCH_RADIUS: Record<number, number> = { 2: 3, 3: 2 };
/** Registration leaves a boundary a voxel or two off. A wider search finds only chance likenesses. */
const SEARCH_RADIUS: Record<number, number> = { 2: 2, 3: 1 };
/** A patch votes for all its voxels, so that weighing at every voxel would add next to nothing. */
const CENTRE_STEP = 2;

type Triple = readonly number[];

/** Offsets within a box, in the order of memory. */
function offsetsWithin([rx, ry, rz]: Triple, [, row, layer]: Triple): number[] {
  const offsets: number[] = [];
  for (let z = -rz; z <= rz; z++)
    for (let y = -ry; y <= ry; y++) for (let x = -rx; x <= rx; x++) offsets.push(x + y * row + z * layer);
  return offsets;
}

/** Some layers of a grid along its last axis, with a margin all round in which the grid's outer voxels repeat. */
export class PatchSlab {
  readonly length: number;
  readonly width: number;
  /** From a patch's centre to each of its voxels, and to the first of each of its rows. */
  readonly offsets: Int32Array;
  readonly rowStarts: Int32Array;
  /** From a centre to the others that are searched, the nearest first. */
  readonly shifts: Int32Array;
  readonly centres: Int32Array;
  /** For each place in the slab, the voxel of the grid that it shows, and the same but −1 beyond the grid. */
  readonly sources: Int32Array;
  readonly voxels: Int32Array;

  constructor(grid: Grid, firstLayer: number, layers: number) {
    const [whole, last, finest] = [size3(grid), grid.size.length - 1, Math.min(...grid.spacing)];
    const inVoxels = (radii: Record<number, number>): number[] =>
      whole.map((_, axis) => (axis > last ? 0 : Math.round((radii[last + 1] * finest) / grid.spacing[axis])));
    const [patch, search] = [inVoxels(PATCH_RADIUS), inVoxels(SEARCH_RADIUS)];
    const margin = patch.map((radius, axis) => radius + search[axis]);
    const [from, own] = [[0, 0, 0].with(last, firstLayer), whole.with(last, layers)];
    const size = own.map((length, axis) => length + 2 * margin[axis]);
    const strides = [1, size[0], size[0] * size[1]];

    this.length = strides[2] * size[2];
    this.width = 2 * patch[0] + 1;
    this.offsets = Int32Array.from(offsetsWithin(patch, strides));
    this.rowStarts = this.offsets.filter((_, at) => at % this.width === 0);
    const reach = (shift: number): number => {
      const z = Math.round(shift / strides[2]);
      const y = Math.round((shift - z * strides[2]) / strides[1]);
      return Math.hypot(shift - z * strides[2] - y * strides[1], y, z);
    };
    this.shifts = Int32Array.from(offsetsWithin(search, strides).sort((a, b) => reach(a) - reach(b)));

    // Along each axis: the index in the grid, whether that is beyond it, and whether a patch is centred there.
    const [xs, ys, zs] = size.map((length, axis) =>
      Array.from({ length }, (_, place) => {
        const index = from[axis] + place - margin[axis];
        const isOwn = place >= margin[axis] && place < length - margin[axis];
        const held = Math.min(whole[axis] - 1, Math.max(0, index));
        return { held, isInside: held === index, isCentre: isOwn && (patch[axis] === 0 || index % CENTRE_STEP === 0) };
      }),
    );
    [this.sources, this.voxels] = [new Int32Array(this.length), new Int32Array(this.length)];
    const centres: number[] = [];
    let at = 0;
    for (const z of zs) {
      for (const y of ys) {
        for (const x of xs) {
          this.sources[at] = x.held + whole[0] * (y.held + whole[1] * z.held);
          this.voxels[at] = x.isInside && y.isInside && z.isInside ? this.sources[at] : -1;
          if (x.isCentre && y.isCentre && z.isCentre) centres.push(at);
          at++;
        }
      }
    }
    this.centres = Int32Array.from(centres);
  }

  /** @param read Fills its array with an image's values from a voxel on. */
  load(into: Float32Array, read: (from: number, values: Float32Array) => void): void {
    const { sources, length } = this;
    const values = new Float32Array(sources[length - 1] + 1 - sources[0]);
    read(sources[0], values);
    for (let at = 0; at < length; at++) into[at] = values[sources[at] - sources[0]];
  }
}
