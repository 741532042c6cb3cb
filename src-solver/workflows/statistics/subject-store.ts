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

export function tileWidth({ subjects, length }: SubjectRows): number {
  return BLOCK * Math.ceil(Math.min(length, TILE_VALUES / subjects) / BLOCK);
}

export interface Columns {
  from: number;
  count: number;
}

/** Loads each stretch of columns into `tile`, a row of `tileWidth` values for each subject, padded with zeros. */
export function* loadTiles(store: SubjectRows, tile: Float32Array): Generator<Columns> {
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

/** A store that is only read. */
export type SubjectRows = Omit<SubjectStore, 'append'>;

/** Only the columns at these positions, which rise. */
export function someColumns(store: SubjectRows, positions: Int32Array): SubjectRows {
  let stretch = new Float32Array(0);
  return {
    subjects: store.subjects,
    length: positions.length,
    read(subject, from, into) {
      const first = positions[from];
      const span = positions[from + into.length - 1] + 1 - first;
      if (span > stretch.length) stretch = new Float32Array(span);
      store.read(subject, first, stretch.subarray(0, span));
      for (let column = 0; column < into.length; column++) into[column] = stretch[positions[from + column] - first];
    },
  };
}

/** A row for each set of the store's rows: their mean. */
export function meanRows(store: SubjectRows, sets: readonly (readonly number[])[]): SubjectRows {
  return {
    subjects: sets.length,
    length: store.length,
    read(set, from, into) {
      const rows = sets[set];
      if (rows.length === 1) return store.read(rows[0], from, into);
      const sums = new Float64Array(into.length);
      for (const row of rows) {
        store.read(row, from, into);
        for (let column = 0; column < into.length; column++) sums[column] += into[column] / rows.length;
      }
      into.set(sums);
    },
  };
}
