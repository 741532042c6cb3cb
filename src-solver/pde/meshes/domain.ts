// Convex regions of the plane, which is where the Monge–Ampère equation is posed.
import { InputError } from '../../support/errors.js';
import type { Pair, Rectangle } from '../dirichlet/lattice.js';

/** All that the target of a map needs. It may be as thin as a segment. */
export interface ConvexSet {
  /** The largest n · x in the set, for a unit vector n. */
  support(nx: number, ny: number): number;
  /** The outward normals of its straight sides, as angles. */
  readonly sideNormals: readonly number[];
}

export interface ConvexDomain extends ConvexSet {
  readonly bounds: Rectangle;
  /** The distance to the boundary, negative outside. It need only be accurate close to the boundary. */
  depth(x: number, y: number): number;
  /** Points of the boundary, anticlockwise, at most `spacing` apart. They include the corners. */
  outline(spacing: number): Pair[];
}

/** In radians. A polygon's vertex that turns by less is part of a curve, and a mesh need not have a node there. */
const CORNER_TURN = 0.1;
/** In radians. A turn the wrong way that is smaller than this is rounding. */
const STRAIGHT_TURN = 1e-9;
/** Chords by which an ellipse's arc length is measured. */
const ELLIPSE_CHORDS = 2048;
const FEWEST_ELLIPSE_POINTS = 8;

function checkPoint(name: string, point: Pair): void {
  if (point?.length !== 2 || !point.every(Number.isFinite)) {
    throw new InputError(`${name} must be two finite numbers, not ${String(point)}.`);
  }
}

export function boundsOf({ support }: ConvexSet): Rectangle {
  return { x: [-support(-1, 0), support(1, 0)], y: [-support(0, -1), support(0, 1)] };
}

/** The longer side. It is the unit of length for every default. */
export function extentOf({ x, y }: Rectangle): number {
  return Math.max(x[1] - x[0], y[1] - y[0]);
}

function supportOf(vertices: readonly Pair[]): ConvexSet['support'] {
  return (nx, ny) => vertices.reduce((most, [x, y]) => Math.max(most, nx * x + ny * y), -Infinity);
}

/** Equally spaced places along a chain of chords, its end left out. Place 2.5 is the middle of the third chord. */
function placesAlong(lengths: number[], spacing: number, fewest: number): number[] {
  const total = lengths.reduce((sum, length) => sum + length);
  const count = Math.max(fewest, Math.ceil(total / spacing - 1e-9));
  let [chord, passed] = [0, 0];
  return Array.from({ length: count }, (_, at) => {
    const distance = (at * total) / count;
    while (passed + lengths[chord] < distance) passed += lengths[chord++];
    return chord + (distance - passed) / lengths[chord];
  });
}

/** The unit disc under x ↦ centre + matrix · x. The matrix is a list of rows. */
export function ellipseDomain(matrix: readonly [Pair, Pair], centre: Pair = [0, 0]): ConvexDomain {
  checkPoint('The centre', centre);
  for (const row of [0, 1]) checkPoint("A row of the ellipse's matrix", matrix?.[row]);
  const [[a, b], [c, d]] = matrix;
  const determinant = a * d - b * c;
  if (determinant === 0) throw new InputError("The ellipse's matrix is singular, so it has no area.");
  const pointAt = (place: number): Pair => {
    const angle = (Math.sign(determinant) * 2 * Math.PI * place) / ELLIPSE_CHORDS;
    const [x, y] = [Math.cos(angle), Math.sin(angle)];
    return [centre[0] + a * x + b * y, centre[1] + c * x + d * y];
  };
  const lengths = Array.from({ length: ELLIPSE_CHORDS }, (_, chord) => {
    const [from, to] = [pointAt(chord), pointAt(chord + 1)];
    return Math.hypot(to[0] - from[0], to[1] - from[1]);
  });
  const set: ConvexSet = {
    support: (nx, ny) => nx * centre[0] + ny * centre[1] + Math.hypot(a * nx + c * ny, b * nx + d * ny),
    sideNormals: [],
  };
  return {
    ...set,
    bounds: boundsOf(set),
    depth(x, y) {
      // The distance to the tangent where the ray from the centre leaves.
      const p = (d * (x - centre[0]) - b * (y - centre[1])) / determinant;
      const q = (a * (y - centre[1]) - c * (x - centre[0])) / determinant;
      const radius = Math.hypot(p, q);
      const [cos, sin] = radius > 0 ? [p / radius, q / radius] : [1, 0];
      return ((1 - radius) * Math.abs(determinant)) / Math.hypot(d * cos - c * sin, a * sin - b * cos);
    },
    outline: (spacing) => placesAlong(lengths, spacing, FEWEST_ELLIPSE_POINTS).map(pointAt),
  };
}

export function discDomain(radius: number = 1, centre: Pair = [0, 0]): ConvexDomain {
  if (!(radius > 0 && radius < Infinity)) throw new InputError(`The radius must be a positive number, not ${radius}.`);
  return ellipseDomain(
    [
      [radius, 0],
      [0, radius],
    ],
    centre,
  );
}

interface Side {
  from: Pair;
  length: number;
  /** The unit vector along it. */
  dx: number;
  dy: number;
}

function sidesOf(vertices: readonly Pair[]): Side[] {
  return vertices.flatMap((from, at) => {
    const to = vertices[(at + 1) % vertices.length];
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    return length > 0 ? [{ from, length, dx: (to[0] - from[0]) / length, dy: (to[1] - from[1]) / length }] : [];
  });
}

/** The angle by which the boundary turns left at the start of each side. */
function turnsOf(sides: Side[]): number[] {
  return sides.map(({ dx, dy }, at) => {
    const before = sides[(at + sides.length - 1) % sides.length];
    return Math.atan2(before.dx * dy - before.dy * dx, before.dx * dx + before.dy * dy);
  });
}

export function polygonArea(vertices: readonly Pair[]): number {
  const [x, y] = vertices[0];
  return sidesOf(vertices).reduce(
    (sum, { from, length, dx, dy }) => sum + (length * ((from[0] - x) * dy - (from[1] - y) * dx)) / 2,
    0,
  );
}

/** A convex polygon, from its vertices in order, either way round. */
export function polygonDomain(vertices: readonly Pair[]): ConvexDomain {
  for (const vertex of vertices) checkPoint('A vertex', vertex);
  const area = vertices.length < 3 ? 0 : polygonArea(vertices);
  if (area === 0) throw new InputError('The polygon has no area. Give at least three vertices, in order round it.');
  const sides = sidesOf(area > 0 ? vertices : vertices.toReversed());
  const turns = turnsOf(sides);
  const dent = turns.findIndex((turn) => turn < -STRAIGHT_TURN);
  if (dent >= 0) throw new InputError(`The polygon must be convex, but it is not at (${sides[dent].from.join(', ')}).`);
  if (turns.reduce((sum, turn) => sum + turn) > 3 * Math.PI) throw new InputError('The polygon crosses itself.');
  const corners = turns.flatMap((turn, at) => (turn > CORNER_TURN ? [at] : []));
  if (corners.length === 0) corners.push(0);
  const runs = corners.map((first, at) =>
    [...sides, ...sides].slice(first, corners[at + 1] ?? corners[0] + sides.length),
  );
  const set: ConvexSet = { support: supportOf(vertices), sideNormals: sides.map(({ dx, dy }) => Math.atan2(-dx, dy)) };
  return {
    ...set,
    bounds: boundsOf(set),
    depth: (x, y) =>
      sides.reduce((least, { from, dx, dy }) => Math.min(least, dx * (y - from[1]) - dy * (x - from[0])), Infinity),
    outline: (spacing) =>
      runs.flatMap((run) =>
        placesAlong(
          run.map(({ length }) => length),
          spacing,
          1,
        ).map((place): Pair => {
          const { from, length, dx, dy } = run[Math.floor(place)];
          return [from[0] + (place % 1) * length * dx, from[1] + (place % 1) * length * dy];
        }),
      ),
  };
}

export function rectangleDomain({ x, y }: Rectangle): ConvexDomain {
  checkPoint("The rectangle's x", x);
  checkPoint("The rectangle's y", y);
  return polygonDomain([
    [x[0], y[0]],
    [x[1], y[0]],
    [x[1], y[1]],
    [x[0], y[1]],
  ]);
}

/** A target without area. */
export function segment(from: Pair, to: Pair): ConvexSet {
  for (const end of [from, to]) checkPoint('An end of the segment', end);
  const along = Math.atan2(to[1] - from[1], to[0] - from[0]);
  return { support: supportOf([from, to]), sideNormals: [along - Math.PI / 2, along + Math.PI / 2] };
}
