// Fills closed contours that lie in parallel planes. A voxel is inside if its centre is.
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
import { checkSize } from '../files/limits.js';
import { EMPTY_GAP, type Planes, SAME_PLANE_MM, distinctPlanes, gapsOf, slabsOf } from './contour-planes.js';
import { fillPolygons, range } from './polygons.js';
import type { Runs } from './segments.js';

/** The corners of a polygon, in LPS millimetres. */
export type Contour = readonly Vector[];

/** For a grid of our own: pixels finer than a planning scan's, unless that would take more than `side` of them. */
const OWN_GRID = { pixelMm: 0.5, side: 512, loneSliceMm: 1 };
/** A slice that lies just between two planes takes the upper one, whatever the rounding. */
const TIE_MM = 1e-6;
/** Contours may lean against a grid's slices by this share of a slice, over all their extent. */
const MOST_LEAN = 0.25;

export interface Drawing {
  contours: readonly Contour[];
  /** Where its contours overlap, they cancel. */
  cancels: boolean;
}

interface Box {
  size: Vector;
  placement: Placement;
}

export interface Raster extends Box {
  /** For each drawing. One that skips slices on which others are drawn is filled across them. */
  filled: { runs: Runs; skipsSlices: boolean }[];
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

function depthOf(contour: Contour, normal: Vector): number {
  const [low, high] = range(contour.map((point) => dot(point, normal)));
  if (high - low > 2 * SAME_PLANE_MM)
    throw new Unreadable('has contours that do not lie in parallel planes, which MongeReg does not read.');
  return contour.reduce((sum, point) => sum + dot(point, normal), 0) / contour.length;
}

function leastGap(planes: Planes): number {
  return range(gapsOf(planes))[0];
}

/** The planes of the most finely drawn structure. Where none has enough to tell, those of all together. */
function finestOf(planes: readonly Planes[]): Planes {
  const [finest] = planes.filter(({ length }) => length > 2).sort((a, b) => leastGap(a) - leastGap(b));
  return finest ?? distinctPlanes(planes.flat());
}

/** A box around all contours, with a slice in each of the finest planes if those are evenly spaced. */
function ownGrid(points: readonly Vector[], normal: Vector, planes: readonly Planes[]): Box {
  const axes = [...planeBasis(normal), normal];
  const [across, down] = axes.map((axis) => range(points.map((point) => dot(point, axis))));
  const pixel = Math.max(OWN_GRID.pixelMm, Math.max(across[1] - across[0], down[1] - down[0]) / OWN_GRID.side);
  const finest = finestOf(planes);
  const span = finest[finest.length - 1] - finest[0];
  const gap = finest.length > 1 ? span / Math.round(span / leastGap(finest)) : OWN_GRID.loneSliceMm;
  const reach = range(slabsOf(planes, gap).flatMap((slabs) => [slabs[0].from, slabs[slabs.length - 1].to]));
  const [first, last] = reach.map((depth) => finest[0] + gap * Math.floor((depth - finest[0]) / gap));
  const spacing = [pixel, pixel, gap];
  // A voxel of background lies all around, and the edges of pixels on round coordinates.
  const starts = [...[across, down].map(([low]) => (Math.floor(low / pixel) - 0.5) * pixel), first];
  const ends = [across[1], down[1], last];
  return {
    size: spacing.map((step, axis) => Math.round((ends[axis] - starts[axis]) / step) + 2),
    placement: {
      steps: axes.map((axis, at) => scale(axis, spacing[at])),
      origin: timesVector(transpose(axes), starts),
    },
  };
}

/** The axis of the array that runs across the contours, if the others run within their planes. */
function axisAcross({ size, placement }: Box, normal: Vector): number | undefined {
  const rises = placement.steps.map((step) => Math.abs(dot(step, normal)));
  const axis = rises.indexOf(Math.max(...rises));
  const lean = rises.reduce((sum, rise, other) => (other === axis ? sum : sum + rise * (size[other] - 1)), 0);
  return lean <= MOST_LEAN * rises[axis] ? axis : undefined;
}

/** @param over The grid to fill, if the contours run along its slices. */
export function fillDrawings(all: readonly Drawing[], chosen: readonly Drawing[], over?: Grid): Raster {
  const contours = all.flatMap((drawing) => drawing.contours);
  const [right, down] = planeBasis(commonNormal(contours));
  const normal = cross(right, down);
  const depths = all.map((drawing) => drawing.contours.map((contour) => depthOf(contour, normal)));
  const planes = depths.map(distinctPlanes);
  const given = over && { size: size3(over), placement: placementOf(over) };
  const grid = given && axisAcross(given, normal) !== undefined ? given : ownGrid(contours.flat(), normal, planes);
  const { size, placement } = grid;
  checkSize(size);
  const axis = axisAcross(grid, normal) ?? 2;
  const [u, v] = [0, 1, 2].filter((other) => other !== axis);
  const strides = [1, size[0], size[0] * size[1]];
  const toIndex = invert(transpose(placement.steps));
  const inPixels = (point: Vector): Vector => timesVector([toIndex[u], toIndex[v]], subtract(point, placement.origin));
  const [firstDepth, rise] = [dot(placement.origin, normal), dot(placement.steps[axis], normal)];
  const slabs = slabsOf(planes, Math.abs(rise));
  const widestUsual = EMPTY_GAP * Math.max(Math.abs(rise), leastGap(finestOf(planes)));

  function fill(drawing: Drawing): Raster['filled'][number] {
    const [own, runs]: [number, Runs] = [all.indexOf(drawing), []];
    for (let slice = 0; slice < size[axis]; slice++) {
      const depth = firstDepth + slice * rise + TIE_MM;
      const slab = slabs[own].find(({ from, to }) => depth >= from && depth < to);
      if (!slab) continue;
      const drawn = drawing.contours.filter((_, at) => depths[own][at] >= slab.from && depths[own][at] < slab.to);
      const polygons = drawn.map((contour) => contour.map(inPixels));
      fillPolygons(polygons, [size[u], size[v]], drawing.cancels, (row, from, to) => {
        const start = slice * strides[axis] + row * strides[v];
        if (u === 0) runs.push(start + from, start + to);
        else for (let at = from; at < to; at++) runs.push(start + at * strides[u], start + at * strides[u] + 1);
      });
    }
    const [, pitch] = range(slabs[own].map(({ from, to }) => to - from));
    return { runs, skipsSlices: grid === given && pitch > widestUsual };
  }
  return { size, placement, filled: chosen.map(fill) };
}
