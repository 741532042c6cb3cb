// Hamfeldt and Turnquist, "A convergent finite difference method for optimal transport on the sphere".
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { COSTS } from '../../../src-solver/pde/sphere/costs.js';
import {
  type SphereCost,
  type SphereFunction,
  type SphereOptions,
  solveSphereTransport,
} from '../../../src-solver/pde/sphere/index.js';
import { solveWithCostTerms } from '../../../src-solver/pde/sphere/solve.js';
import { type Row, type PaperTable, atLeast, atMost, boundedRow, convergedOnly, orderOf, ownRow } from '../table.js';

type Solver = typeof solveSphereTransport;

/** The share of the source that is uniform. */
const FLOOR = 0.1;
/** ∫ t² cos t from 0 to this latitude. */
const moment = (latitude: number): number =>
  (latitude ** 2 - 2) * Math.sin(latitude) + 2 * latitude * Math.cos(latitude);

/** Two densities that depend on the height z alone. */
interface ZonalPair {
  source: SphereFunction;
  target: SphereFunction;
  /** The height with as much of the target below it as the source has below z. */
  heightOf(z: number): number;
}

/** Equation 56: mass near the poles, to be spread evenly. */
const POLAR_CAPS: ZonalPair = {
  source: (_, __, z) => ((1 - FLOOR) * Math.asin(z) ** 2) / moment(Math.PI / 2) + FLOOR,
  target: () => 1,
  heightOf: (z) => ((1 - FLOOR) * moment(Math.asin(z))) / moment(Math.PI / 2) + FLOOR * z,
};

/** The paper's moves are too short to feel the curvature. With this slope in z, the equator moves by 0.7 radians. */
const TILT = 0.8;
const NORTH_TO_SOUTH: ZonalPair = {
  source: (_, __, z) => 1 + TILT * z,
  target: (_, __, z) => 1 - TILT * z,
  heightOf: (z) => (1 - Math.sqrt(1 + TILT ** 2 * (2 - z * z) - 2 * TILT * z)) / TILT,
};

/** Each circle of latitude goes to the one with as much mass below it. The logarithmic cost then takes the antipode. */
function exactMap({ heightOf }: ZonalPair, [x, y, z]: Float64Array, cost: SphereCost): number[] {
  const height = heightOf(z);
  const widening = Math.sqrt((1 - height * height) / (1 - z * z));
  return [widening * x, widening * y, height].map((value) => (cost === 'geodesic' ? value : -value));
}

function pointAt(z: number, longitude: number): number[] {
  return [Math.sqrt(1 - z * z) * Math.cos(longitude), Math.sqrt(1 - z * z) * Math.sin(longitude), z];
}

/** Section 5.1: circles of latitude, each turned by the golden ratio. Its 40 circles hold about 2,006 points. */
function layeredPoints(circles: number): number[] {
  return Array.from({ length: circles }, (_, circle) => {
    const polar = ((circle + 0.5) * Math.PI) / circles;
    const count = Math.floor(2 * circles * Math.sin(polar));
    return Array.from({ length: count }, (__, k) =>
      pointAt(Math.cos(polar), (circle * (1 + Math.sqrt(5))) / 2 + (2 * Math.PI * k) / count),
    );
  }).flat(2);
}

function randomPoints(count: number): number[] {
  const random = xoroshiro128plus(1);
  return Array.from({ length: count }, () =>
    pointAt(2 * uniformFloat64(random) - 1, 2 * Math.PI * uniformFloat64(random)),
  ).flat();
}

/** The root mean square distance from the exact map, as a share of the exact geodesic map's own moves. */
function relativeError(
  pair: ZonalPair,
  cost: SphereCost,
  options: SphereOptions,
  solve: Solver = solveSphereTransport,
): number {
  const { points, mapped } = convergedOnly(solve({ source: pair.source, target: pair.target, cost }, options));
  let [errors, moves] = [0, 0];
  for (let at = 0; at < points.length; at += 3) {
    const point = points.subarray(at, at + 3);
    exactMap(pair, point, cost).forEach((value, axis) => (errors += (mapped[at + axis] - value) ** 2));
    exactMap(pair, point, 'geodesic').forEach((value, axis) => (moves += (point[axis] - value) ** 2));
  }
  return Math.sqrt(errors / moves);
}

function centredRow(name: string, cost: SphereCost, points: SphereOptions['points']): Row {
  return ownRow(
    `centred, ${name}, ${cost} cost, relative error`,
    relativeError(POLAR_CAPS, cost, { points }),
    atMost(0.05),
  );
}

function longMoveRow(solve?: Solver): Row {
  const points = 1000;
  const areaPerPoint = (4 * Math.PI) / points;
  const error = relativeError(NORTH_TO_SOUTH, 'geodesic', { points }, solve);
  return ownRow('centred, north to south, relative error', error, atMost(2 * areaPerPoint, '≤ 2h²'));
}

/** The control takes the cost's second derivatives where p = 0, as if the sphere were flat along each move. */
const withoutCurvature: Solver = ({ cost = 'geodesic', ...densities }, options) =>
  solveWithCostTerms(densities, (slope) => ({ ...COSTS[cost](0), distance: COSTS[cost](slope).distance }), options);

function sphereRows(full: boolean): Row[] {
  const counts = full ? [500, 2006] : [300, 1200];
  const errors = counts.map((points) => relativeError(POLAR_CAPS, 'geodesic', { points, scheme: 'monotone' }));
  return [
    boundedRow(
      `monotone, order from ${counts.join(' to ')} points`,
      orderOf(counts.map(Math.sqrt), errors),
      0.5,
      atLeast(0.4),
    ),
    ownRow(`monotone, ${counts[1]} points, relative error`, errors[1], atMost(0.2)),
    centredRow('layered grid', 'geodesic', layeredPoints(full ? 40 : 28)),
    centredRow('random grid', 'geodesic', randomPoints(full ? 2006 : 1000)),
    centredRow('even grid', 'logarithmic', full ? 2006 : 500),
    longMoveRow(),
  ];
}

export const SPHERE_TABLE: PaperTable = {
  source: 'sphere, Section 5.4',
  title: 'Mass at the poles, spread evenly',
  note:
    'The paper prints no errors, and proves a truncation error of order ½. Its densities depend on latitude alone, so we ' +
    'compare with the exact map. "Centred" is our default: the same stencils without the Lax–Friedrichs and √h·u terms.',
  rows: sphereRows,
  control: { name: "an equation that ignores the sphere's curvature", rows: () => [longMoveRow(withoutCurvature)] },
};
