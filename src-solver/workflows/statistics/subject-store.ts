// The statistics need all subjects at one voxel, while files hold all voxels of one subject. So the subjects go to a
// store outside memory, and come back as tiles of a fixed size: the more subjects, the narrower the tile.

/** A row of `length` values for each subject. */
export interface SubjectStore {
  readonly subjects: number;
  readonly length: number;
  append(values: Float32Array): void;
  /** Fills `into` with the subject's values from `from` on. */
  read(subject: number, from: number, into: Float32Array): void;
}

/** The kernels take this many columns at a time. */
export const BLOCK = 16;

const TILE_VALUES = 1 << 19;

export function tileWidth({ subjects, length }: SubjectStore): number {
  return BLOCK * Math.ceil(Math.min(length, TILE_VALUES / subjects) / BLOCK);
}

export interface Columns {
  from: number;
  count: number;
}

/** Loads each stretch of columns into `tile`, a row of `tileWidth` values for each subject, padded with zeros. */
export function* loadTiles(store: SubjectStore, tile: Float32Array): Generator<Columns> {
  const width = tileWidth(store);
  for (let from = 0; from < store.length; from += width) {
    const count = Math.min(width, store.length - from);
    if (count < width) tile.fill(0);
    for (let subject = 0; subject < store.subjects; subject++) {
      store.read(subject, from, tile.subarray(subject * width, subject * width + count));
    }
    yield { from, count };
  }
}

/** Subtracts each column's mean. A constant column becomes exactly 0. */
export function centreColumns(tile: Float32Array, width: number): void {
  const sums = new Float64Array(width);
  for (let row = 0; row < tile.length; row += width) {
    for (let column = 0; column < width; column++) sums[column] += tile[row + column];
  }
  const means = sums.map((sum) => sum / (tile.length / width));
  for (let row = 0; row < tile.length; row += width) {
    for (let column = 0; column < width; column++) tile[row + column] -= means[column];
  }
}
