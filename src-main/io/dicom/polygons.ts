// Fills the closed contours of one plane, in pixels. One within another is a hole, and two that overlap in part unite.
import type { Vector } from '../../../src-solver/image/matrix.js';

export type Polygon = readonly Vector[];

/** A hole may touch its outline, and rounding may then put a little of it outside. */
const WITHIN = 0.99;
/** Lines across a polygon, along which the share of it that lies in another is measured. */
const PROBES = 32;

export function range(values: Iterable<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

/** The stretches of the line at `y` that lie inside. */
function stretchesAt(polygon: Polygon, y: number): [from: number, to: number][] {
  const columns: number[] = [];
  for (let at = 0; at < polygon.length; at++) {
    const [a, b] = [polygon[at], polygon[(at + 1) % polygon.length]];
    if (a[1] <= y !== b[1] <= y) columns.push(a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]));
  }
  columns.sort((a, b) => a - b);
  return Array.from({ length: columns.length / 2 }, (_, at) => [columns[2 * at], columns[2 * at + 1]]);
}

interface Outline {
  polygon: Polygon;
  top: number;
  bottom: number;
  area: number;
  /** 1 for a region, and −1 for a hole. */
  sign: number;
}

function outlineOf(polygon: Polygon): Outline {
  const [top, bottom] = range(polygon.map(([, y]) => y));
  const twice = polygon.reduce((sum, [x, y], at) => sum + polygon.at(at - 1)![0] * y - x * polygon.at(at - 1)![1], 0);
  return { polygon, top, bottom, area: Math.abs(twice) / 2, sign: 1 };
}

/** A contour that is merely repeated does not lie within itself. */
function liesWithin(inner: Outline, outer: Outline): boolean {
  if (inner.area >= WITHIN * outer.area || inner.top > outer.bottom || inner.bottom < outer.top) return false;
  let [length, shared] = [0, 0];
  for (let probe = 0.5; probe < PROBES; probe++) {
    const y = inner.top + ((inner.bottom - inner.top) * probe) / PROBES;
    const around = stretchesAt(outer.polygon, y);
    for (const [from, to] of stretchesAt(inner.polygon, y)) {
      length += to - from;
      for (const [start, end] of around) shared += Math.max(0, Math.min(to, end) - Math.max(from, start));
    }
  }
  return shared >= WITHIN * length;
}

/**
 * Calls back with each stretch of a row whose pixel centres lie inside.
 * @param cancels Every overlap cancels, as the file may ask.
 */
export function fillPolygons(
  polygons: readonly Polygon[],
  [width, height]: Vector,
  cancels: boolean,
  inside: (row: number, from: number, to: number) => void,
): void {
  const outlines = polygons.map(outlineOf).sort((a, b) => b.area - a.area);
  const edges = new Map<number, [column: number, change: number][]>();
  for (const [at, outline] of outlines.entries()) {
    const parent = cancels ? undefined : outlines.slice(0, at).findLast((other) => liesWithin(outline, other));
    outline.sign = -(parent?.sign ?? -1);
    for (let row = Math.max(0, Math.ceil(outline.top)); row < Math.min(height, outline.bottom); row++) {
      const own = edges.get(row) ?? edges.set(row, []).get(row)!;
      for (const [from, to] of stretchesAt(outline.polygon, row)) own.push([from, outline.sign], [to, -outline.sign]);
    }
  }
  for (const [row, own] of edges) {
    own.sort(([a], [b]) => a - b);
    for (let at = 0, count = 0; at < own.length - 1; at++) {
      count += own[at][1];
      const [from, to] = [Math.max(0, Math.ceil(own[at][0])), Math.min(width, Math.ceil(own[at + 1][0]))];
      if (from < to && (cancels ? count % 2 === 1 : count > 0)) inside(row, from, to);
    }
  }
}
