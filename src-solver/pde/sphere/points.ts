// Points on the unit sphere, and their neighbours as seen in a tangent plane.
import { InputError } from '../../support/errors.js';
import { checkCount } from '../checks.js';
import type { Neighbour } from '../directional/aligned-arms.js';

export type Triple = readonly [number, number, number];

/** A point with two perpendicular unit tangents. */
export interface Frame {
  readonly origin: Triple;
  readonly first: Triple;
  readonly second: Triple;
}

/** Fewer points leave stencils as wide as the sphere. More need gigabytes for the factors. */
const [FEWEST_POINTS, MOST_POINTS] = [100, 30_000];
/** How far a point's length may be from 1. It forgives coordinates that were stored to four digits. */
const LENGTH_SLACK = 1e-3;

/** Evenly spread points, each standing for the same area. */
export function fibonacciPoints(count: number): Triple[] {
  return Array.from({ length: count }, (_, k) => {
    const [z, longitude] = [1 - (2 * k + 1) / count, k * Math.PI * (3 - Math.sqrt(5))];
    const radius = Math.sqrt(1 - z * z);
    return [radius * Math.cos(longitude), radius * Math.sin(longitude), z];
  });
}

export function checkedUnitVector(x: number, y: number, z: number): Triple {
  const length = Math.hypot(x, y, z);
  if (!(Math.abs(length - 1) <= LENGTH_SLACK)) throw new InputError(`(${x}, ${y}, ${z}) is not on the unit sphere.`);
  return [x / length, y / length, z / length];
}

export function frameAt(origin: Triple): Frame {
  const [x, y, z] = origin;
  const longitude = Math.atan2(y, x);
  const [cos, sin] = [Math.cos(longitude), Math.sin(longitude)];
  return { origin, first: [-sin, cos, 0], second: [-z * cos, -z * sin, Math.hypot(x, y)] };
}

/** Where a walk of this length along the tangent (x, y) ends. */
export function walk({ origin, first, second }: Frame, x: number, y: number, distance: number): Triple {
  const [stay, go] = [Math.cos(distance), Math.sin(distance) / (Math.sqrt(x * x + y * y) || 1)];
  const along = (axis: number): number => stay * origin[axis] + go * (x * first[axis] + y * second[axis]);
  return [along(0), along(1), along(2)];
}

export class SphereCloud {
  readonly points: Triple[];
  /** The side of a square with each point's share of the area. */
  readonly spacing: number;
  private readonly byHeight: number[];

  constructor(given: number | ArrayLike<number>) {
    const count = typeof given === 'number' ? given : given?.length / 3;
    checkCount('The number of points', count, FEWEST_POINTS, MOST_POINTS);
    this.points =
      typeof given === 'number'
        ? fibonacciPoints(count)
        : Array.from({ length: count }, (_, k) => checkedUnitVector(given[3 * k], given[3 * k + 1], given[3 * k + 2]));
    this.spacing = Math.sqrt((4 * Math.PI) / count);
    this.byHeight = this.points.map((_, node) => node).sort((a, b) => this.points[a][2] - this.points[b][2]);
  }

  /** The points within a geodesic radius, in normal coordinates, which keep their distance and direction. */
  neighbours({ origin, first, second }: Frame, radius: number): Neighbour[] {
    const { points, byHeight } = this;
    let [low, high] = [0, points.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (points[byHeight[middle]][2] < origin[2] - radius) low = middle + 1;
      else high = middle;
    }
    const found: Neighbour[] = [];
    const leastCosine = Math.cos(Math.min(radius, Math.PI / 2));
    for (let at = low; at < points.length && points[byHeight[at]][2] <= origin[2] + radius; at++) {
      const point = points[byHeight[at]];
      const cosine = dot(point, origin);
      if (cosine < leastCosine) continue;
      const [x, y] = [dot(point, first), dot(point, second)];
      const sine = Math.sqrt(x * x + y * y);
      const stretch = sine > 0 ? Math.atan2(sine, cosine) / sine : 1;
      found.push({ node: byHeight[at], x: stretch * x, y: stretch * y });
    }
    return found;
  }
}

function dot(a: Triple, b: Triple): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
