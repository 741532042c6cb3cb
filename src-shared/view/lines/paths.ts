import type { PlanePoint, Slice } from '../slice.js';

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

/** The point between two others that lies farthest from the line through them, or −1 if none is beyond `tolerance`. */
function farthestBetween(line: readonly PlanePoint[], first: number, last: number, tolerance: number): number {
  const dx = line[last][0] - line[first][0];
  const dy = line[last][1] - line[first][1];
  const length = Math.hypot(dx, dy);
  let farthest = -1;
  let distance = tolerance;
  for (let at = first + 1; at < last; at++) {
    const px = line[at][0] - line[first][0];
    const py = line[at][1] - line[first][1];
    const away = length > tolerance ? Math.abs(px * dy - py * dx) / length : Math.hypot(px, py);
    if (away <= distance) continue;
    farthest = at;
    distance = away;
  }
  return farthest;
}

/** Douglas–Peucker: drops the points that lie within `tolerance` of the line that remains. */
export function simplify(line: readonly PlanePoint[], tolerance: number): PlanePoint[] {
  const kept = [line[0]];
  const ends = [line.length - 1];
  for (let first = 0; ends.length > 0;) {
    const farthest = farthestBetween(line, first, ends[ends.length - 1], tolerance);
    if (farthest >= 0) ends.push(farthest);
    else {
      first = ends.pop()!;
      kept.push(line[first]);
    }
  }
  return kept;
}
