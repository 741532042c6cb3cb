// Least squares over a network of sections: a value for each, given the differences along the links between them.

export interface Difference {
  from: number;
  to: number;
  weight: number;
  /** What the value of `to` less that of `from` should be. Each entry is solved for by itself. */
  values: ArrayLike<number>;
}

export interface Pull {
  weight: number;
  /** What the section's own value should be. */
  values: ArrayLike<number>;
}

/** Keeps a section that has no link at 0. */
const RIDGE = 1e-12;

function addScaled(sum: Float64Array, factor: number, values: ArrayLike<number>): void {
  for (let at = 0; at < sum.length; at++) sum[at] += factor * values[at];
}

/** The values of the sections in `still` are 0. Links are short, so the matrix is banded, and the time is linear. */
export function solveNetwork(
  count: number,
  differences: readonly Difference[],
  still: ReadonlySet<number>,
  pullOn: (section: number) => Pull | undefined = () => undefined,
): Float64Array[] {
  const length = differences[0]?.values.length ?? 0;
  const right = Array.from({ length: count }, () => new Float64Array(length));
  // The upper triangle, by row and then column.
  const rows = right.map((_, row) => new Map([[row, RIDGE]]));
  const addTo = (row: number, column: number, value: number): void =>
    void rows[row].set(column, (rows[row].get(column) ?? 0) + value);
  const draw = (section: number, weight: number, sign: number, values: ArrayLike<number>): void => {
    if (still.has(section)) return;
    addTo(section, section, weight);
    addScaled(right[section], sign * weight, values);
  };
  for (const { from, to, weight, values } of differences) {
    draw(from, weight, -1, values);
    draw(to, weight, 1, values);
    if (!still.has(from) && !still.has(to)) addTo(Math.min(from, to), Math.max(from, to), -weight);
  }
  for (let section = 0; section < count; section++) {
    const pull = pullOn(section);
    if (pull) draw(section, pull.weight, 1, pull.values);
  }

  for (const [row, entries] of rows.entries()) {
    for (const [below, entry] of entries) {
      if (below === row) continue;
      const factor = entry / entries.get(row)!;
      for (const [column, value] of entries) if (column >= below) addTo(below, column, -factor * value);
      addScaled(right[below], -factor, right[row]);
    }
  }
  for (let row = count - 1; row >= 0; row--) {
    for (const [column, value] of rows[row]) if (column > row) addScaled(right[row], -value, right[column]);
    const pivot = rows[row].get(row)!;
    for (let at = 0; at < length; at++) right[row][at] /= pivot;
  }
  return right;
}
