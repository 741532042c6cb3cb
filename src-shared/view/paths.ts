import type { PlanePoint, Slice } from './slice.js';

/** A hundred-thousandth of the slice or better: no zoom shows the rounding. */
function precisionOf(slice: Slice): number {
  return 10 ** Math.ceil(5 - Math.log10(Math.max(slice.widthMm, slice.heightMm)));
}

/** SVG path data for polylines on a slice. */
export function pathData(slice: Slice, lines: readonly (readonly PlanePoint[])[]): string {
  const precision = precisionOf(slice);
  const round = (value: number): number => Math.round(value * precision) / precision;
  return lines.map((line) => `M${line.map(([x, y]) => `${round(x)} ${round(y)}`).join('L')}`).join('');
}

/** Douglas–Peucker: drops the points that lie within `tolerance` of the line that remains. */
export function simplify(line: readonly PlanePoint[], tolerance: number): PlanePoint[] {
  const kept = [line[0]];
  const ends = [line.length - 1];
  for (let first = 0; ends.length > 0;) {
    const last = ends[ends.length - 1];
    const [x, y] = line[first];
    const [dx, dy] = [line[last][0] - x, line[last][1] - y];
    const length = Math.hypot(dx, dy);
    let [farthest, distance] = [-1, tolerance];
    for (let at = first + 1; at < last; at++) {
      const px = line[at][0] - x;
      const py = line[at][1] - y;
      const away = length > tolerance ? Math.abs(px * dy - py * dx) / length : Math.hypot(px, py);
      if (away > distance) [farthest, distance] = [at, away];
    }
    if (farthest >= 0) ends.push(farthest);
    else {
      kept.push(line[last]);
      first = last;
      ends.pop();
    }
  }
  return kept;
}
