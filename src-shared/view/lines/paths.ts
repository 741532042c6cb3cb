import type { PlanePoint, Slice } from '../slice.js';

/** A hundred-thousandth of the slice or better: no zoom shows the rounding. */
function decimalsOf(slice: Slice): number {
  return Math.max(0, Math.ceil(5 - Math.log10(Math.max(slice.widthMm, slice.heightMm))));
}

const DECODER = new TextDecoder();
const [MOVE, LINE, SPACE, MINUS, POINT, ZERO] = Array.from('ML -.0', (letter) => letter.charCodeAt(0));
/** The largest whole number that is written, so that digits are found in 32 bits. It lies thousands of slices away. */
const MOST_UNITS = 2 ** 31 - 1;

/** Writes `units` / 10^`decimals` without trailing zeros, and returns where it ends. */
function writeNumber(text: Uint8Array, start: number, units: number, decimals: number): number {
  if (units < 0) text[start++] = MINUS;
  let rest = Math.min(Math.abs(units), MOST_UNITS) | 0;
  for (; decimals > 0 && rest % 10 === 0; decimals--) rest = (rest / 10) | 0;
  let digits = 1;
  for (let limit = 10; limit <= rest; limit *= 10) digits++;
  const end = start + Math.max(digits, decimals + 1) + (decimals > 0 ? 1 : 0);
  for (let at = end - 1; at >= start; at--) {
    if (decimals > 0 && at === end - 1 - decimals) text[at] = POINT;
    else {
      text[at] = ZERO + (rest % 10);
      rest = (rest / 10) | 0;
    }
  }
  return end;
}

/** SVG path data for polylines on a slice. It writes its own digits, since a sixth of a slice's time went into that. */
export function pathData(slice: Slice, lines: readonly (readonly PlanePoint[])[]): string {
  const decimals = decimalsOf(slice);
  const [unitsPerMm, longestNumber] = [10 ** decimals, 3 + Math.max(10, decimals + 1)];
  const text = new Uint8Array(2 * longestNumber * lines.reduce((count, line) => count + line.length, 0));
  let end = 0;
  for (const line of lines)
    for (let at = 0; at < line.length; at++) {
      text[end] = at === 0 ? MOVE : LINE;
      end = writeNumber(text, end + 1, Math.round(line[at][0] * unitsPerMm), decimals);
      text[end] = SPACE;
      end = writeNumber(text, end + 1, Math.round(line[at][1] * unitsPerMm), decimals);
    }
  return DECODER.decode(text.subarray(0, end));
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
