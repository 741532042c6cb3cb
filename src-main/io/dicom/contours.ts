// Fills closed contours that lie in parallel planes. A voxel is inside if its centre is, by the even-odd rule.
import { type Grid, size3 } from '../../../src-solver/image/grid.js';
import {
  type Vector,
  add,
  dot,
  invert,
  scale,
  subtract,
  timesVector,
  transpose,
} from '../../../src-solver/image/matrix.js';
import { Unreadable } from '../files/file-errors.js';
import { type Placement, cross, norm, placementOf, planeBasis } from '../stored/geometry.js';
import type { Runs } from './segments.js';

/** The corners of a polygon, in LPS millimetres. */
export type Contour = readonly Vector[];

/** Coordinates are often rounded to a hundredth of a millimetre, and slices are rarely closer than a fifth. */
const SAME_PLANE_MM = 0.1;
/** For a grid of our own: pixels finer than a planning scan's, unless that would take more than `side` of them. */
const OWN_GRID = { pixelMm: 0.5, side: 512, loneSliceMm: 1 };
/** A gap between planes holds slices without contours if it is this many times as wide as the gaps beside it. */
const EMPTY_GAP = 1.5;
/** Contours may lean against a grid's slices by this share of a slice, over all their extent. */
const MOST_LEAN = 0.25;

export interface Raster {
  size: Vector;
  placement: Placement;
  fill(contours: readonly Contour[]): Runs;
}

function range(values: Iterable<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

/** That of the largest contour, on which rounding has the least effect. */
function commonNormal(contours: readonly Contour[]): Vector {
  const areas = contours.map(([first, ...others]) =>
    others
      .slice(1)
      .reduce((sum, next, at) => add(sum, cross(subtract(others[at], first), subtract(next, first))), [0, 0, 0]),
  );
  const largest = areas.reduce((a, b) => (norm(b) > norm(a) ? b : a));
  if (!(norm(largest) > 0)) throw new Unreadable('is a structure set whose contours enclose nothing.');
  return scale(largest, 1 / norm(largest));
}

function meanAlong(contour: Contour, direction: Vector): number {
  return contour.reduce((sum, point) => sum + dot(point, direction), 0) / contour.length;
}

/** The depths of the planes along their normal, rising. */
function planesOf(contours: readonly Contour[], normal: Vector): number[] {
  const depths = contours.map((contour) => {
    const [low, high] = range(contour.map((point) => dot(point, normal)));
    if (high - low > 2 * SAME_PLANE_MM)
      throw new Unreadable('has contours that do not lie in parallel planes, which MongeReg does not read.');
    return meanAlong(contour, normal);
  });
  return depths.sort((a, b) => a - b).filter((depth, at) => at === 0 || depth - depths[at - 1] > SAME_PLANE_MM);
}

function gapsOf(planes: readonly number[]): number[] {
  return subtract(planes.slice(1), planes);
}

/** The depths that each plane stands for: halfway to the next, unless slices without contours lie between. */
function slabsOf(planes: readonly number[], step: number): { from: number; to: number }[] {
  const gaps = gapsOf(planes);
  const isEmpty = (at: number): boolean =>
    !(at in gaps) || gaps[at] > EMPTY_GAP * Math.max(step, gaps[at - 1] ?? 0, gaps[at + 1] ?? 0);
  const reach = (at: number, opposite: number): number =>
    (isEmpty(at) ? (isEmpty(opposite) ? step : gaps[opposite]) : gaps[at]) / 2;
  return planes.map((depth, at) => ({ from: depth - reach(at - 1, at), to: depth + reach(at, at - 1) }));
}

/** A box around all contours, with a slice in each of their planes if those are evenly spaced. */
function ownGrid(points: readonly Vector[], normal: Vector, planes: readonly number[]): Omit<Raster, 'fill'> {
  const axes = [...planeBasis(normal), normal];
  const [across, down] = axes.map((axis) => range(points.map((point) => dot(point, axis))));
  const pixel = Math.max(OWN_GRID.pixelMm, Math.max(across[1] - across[0], down[1] - down[0]) / OWN_GRID.side);
  const span = planes[planes.length - 1] - planes[0];
  const gap = planes.length > 1 ? span / Math.round(span / range(gapsOf(planes))[0]) : OWN_GRID.loneSliceMm;
  const spacing = [pixel, pixel, gap];
  // A voxel of background lies all around, and the edges of pixels on round coordinates.
  const starts = [...[across, down].map(([low]) => (Math.floor(low / pixel) - 0.5) * pixel), planes[0] - gap];
  const ends = [across[1], down[1], planes[0] + span];
  return {
    size: spacing.map((step, axis) => Math.round((ends[axis] - starts[axis]) / step) + 2),
    placement: {
      steps: axes.map((axis, at) => scale(axis, spacing[at])),
      origin: timesVector(transpose(axes), starts),
    },
  };
}

/** The axis of the array that runs across the contours, if the others run within their planes. */
function axisAcross({ size, placement }: Omit<Raster, 'fill'>, normal: Vector): number | undefined {
  const rises = placement.steps.map((step) => Math.abs(dot(step, normal)));
  const axis = rises.indexOf(Math.max(...rises));
  const lean = rises.reduce((sum, rise, other) => (other === axis ? sum : sum + rise * (size[other] - 1)), 0);
  return lean <= MOST_LEAN * rises[axis] ? axis : undefined;
}

/** Calls back with each stretch of a row whose pixel centres lie inside. Points are in pixels. */
function scan(
  polygons: readonly Contour[],
  [width, height]: Vector,
  inside: (row: number, from: number, to: number) => void,
): void {
  const crossings = new Map<number, number[]>();
  for (const polygon of polygons) {
    for (const [at, [x, y]] of polygon.entries()) {
      const [nextX, nextY] = polygon[(at + 1) % polygon.length];
      const end = Math.min(height, Math.ceil(Math.max(y, nextY)));
      for (let row = Math.max(0, Math.ceil(Math.min(y, nextY))); row < end; row++) {
        const column = x + ((row - y) * (nextX - x)) / (nextY - y);
        if (!crossings.get(row)?.push(column)) crossings.set(row, [column]);
      }
    }
  }
  for (const [row, columns] of crossings) {
    columns.sort((a, b) => a - b);
    for (let at = 0; at < columns.length; at += 2) {
      const [from, to] = [Math.max(0, Math.ceil(columns[at])), Math.min(width, Math.ceil(columns[at + 1]))];
      if (from < to) inside(row, from, to);
    }
  }
}

/**
 * @param all The contours of every structure, which show best where the scan had slices.
 * @param over The grid to fill, if the contours run along its slices.
 */
export function planRaster(all: readonly Contour[], over?: Grid): Raster {
  const found = commonNormal(all);
  const [right, down] = planeBasis(found);
  const normal = cross(right, down);
  const planes = planesOf(all, normal);
  const given = over && { size: size3(over), placement: placementOf(over) };
  const grid = given && axisAcross(given, normal) !== undefined ? given : ownGrid(all.flat(), normal, planes);
  const { size, placement } = grid;
  const axis = axisAcross(grid, normal) ?? 2;
  const [u, v] = [0, 1, 2].filter((other) => other !== axis);
  const strides = [1, size[0], size[0] * size[1]];
  const toIndex = invert(transpose(placement.steps));
  const rise = dot(placement.steps[axis], normal);
  const firstDepth = dot(placement.origin, normal);
  const slabs = slabsOf(planes, Math.min(Math.abs(rise), range(gapsOf(planes))[0]));

  function fill(contours: readonly Contour[]): Runs {
    const runs: Runs = [];
    const depths = contours.map((contour) => meanAlong(contour, normal));
    for (let slice = 0; slice < size[axis]; slice++) {
      const depth = firstDepth + slice * rise;
      const slab = slabs.find(({ from, to }) => depth >= from && depth < to);
      if (!slab) continue;
      const polygons = contours
        .filter((_, at) => depths[at] >= slab.from && depths[at] < slab.to)
        .map((contour) =>
          contour.map((point) => timesVector([toIndex[u], toIndex[v]], subtract(point, placement.origin))),
        );
      scan(polygons, [size[u], size[v]], (row, from, to) => {
        const start = slice * strides[axis] + row * strides[v];
        if (u === 0) runs.push(start + from, start + to);
        else for (let at = from; at < to; at++) runs.push(start + at * strides[u], start + at * strides[u] + 1);
      });
    }
    return runs;
  }
  return { size, placement, fill };
}
