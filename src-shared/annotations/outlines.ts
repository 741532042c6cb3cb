// The outlines of the labels on a slice, traced along the edges of its pixels.
import type { NodeValues } from '../view/lines/contours.js';
import type { PlanePoint } from '../view/slice.js';

// By side of a pixel, clockwise from the top: the way that the side runs, and the corner where it starts.
const STEP_X = [1, 0, -1, 0];
const STEP_Y = [0, 1, 0, -1];
const CORNER_X = [0, 1, 1, 0];
const CORNER_Y = [0, 0, 1, 1];

/**
 * For each value but 0, closed loops in pixels from the top left corner. Holes run the other way round, so the loops of
 * a label can be filled as one path. They enclose its pixels exactly, unless `cutCorners` smooths their steps.
 */
export function labelOutlines(
  { values, width, height }: NodeValues,
  cutCorners: boolean = false,
): Map<number, PlanePoint[][]> {
  const holds = (x: number, y: number, label: number): boolean =>
    x >= 0 && y >= 0 && x < width && y < height && values[y * width + x] === label;
  /** A bit for each side of each pixel. */
  const traced = new Uint8Array(values.length);

  function trace(x: number, y: number, side: number, label: number): PlanePoint[] {
    const loop: PlanePoint[] = [];
    while (!(traced[y * width + x] & (1 << side))) {
      traced[y * width + x] |= 1 << side;
      const [outward, before] = [(side + 3) % 4, side];
      const corner: PlanePoint = [x + CORNER_X[(side + 1) % 4], y + CORNER_Y[(side + 1) % 4]];
      if (!holds(x + STEP_X[side], y + STEP_Y[side], label)) side = (side + 1) % 4;
      else {
        [x, y] = [x + STEP_X[side], y + STEP_Y[side]];
        if (!holds(x + STEP_X[outward], y + STEP_Y[outward], label)) continue;
        [x, y, side] = [x + STEP_X[outward], y + STEP_Y[outward], outward];
      }
      if (!cutCorners) loop.push(corner);
      else
        loop.push(
          [corner[0] - STEP_X[before] / 2, corner[1] - STEP_Y[before] / 2],
          [corner[0] + STEP_X[side] / 2, corner[1] + STEP_Y[side] / 2],
        );
    }
    return loop;
  }

  const outlines = new Map<number, PlanePoint[][]>();
  for (let y = 0, at = 0; y < height; y++)
    for (let x = 0; x < width; x++, at++) {
      // Every loop, that of a hole too, runs along the top of some pixel.
      const label = values[at];
      if (!label || traced[at] & 1 || holds(x, y - 1, label)) continue;
      if (!outlines.has(label)) outlines.set(label, []);
      outlines.get(label)!.push(trace(x, y, 0, label));
    }
  return outlines;
}
