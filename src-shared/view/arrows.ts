// As in the thesis, an arrow shows how matter moves: from φ(x) in the template to x in the reference, which is −d(x).
// The heads lie on a regular lattice of the slice.
import type { Grid } from '../../src-solver/image/grid.js';
import { type Affine, dot, invertAffine, scale, subtract, translationAffine } from '../../src-solver/image/matrix.js';
import { cellCounts } from './mesh.js';
import type { Motion } from './motion.js';
import { formatNumber, roundDown } from './numbers.js';
import { pathData } from './paths.js';
import { quantile, survey } from './ranges.js';
import { type PointMap, affineMap, pointAt } from './sampling.js';
import { type PlanePoint, type Slice, planeToWorld } from './slice.js';
import type { Legend, Shape, ViewSettings } from './view.js';

const WHOLE_COLOUR = '#ffd24a';
const SPLIT_COLOURS = { usual: ['#35d461', '#ff4d4d'], colourBlindSafe: ['#56b4e9', '#ffa51f'] };

/** One leg of the way, between two of its stops. */
interface Leg {
  role: Shape['role'];
  label: string;
  colour: string;
  from: PointMap;
  to: PointMap;
}

/** True length where that can be read, and otherwise a round factor that fits the long arrows between their neighbours. */
function automaticGain({ from, to }: Leg, grid: Grid, gapMm: number): number {
  const lengths = survey(grid, (x, y, z) => {
    const [start, end] = [from(x, y, z), to(x, y, z)];
    return Math.sqrt((end[0] - start[0]) ** 2 + (end[1] - start[1]) ** 2 + (end[2] - start[2]) ** 2);
  });
  const long = quantile(lengths, 0.998);
  const isNoise = long < 0.1 * Math.min(...grid.spacing);
  return isNoise || (long >= 0.5 * gapMm && long <= 1.5 * gapMm) ? 1 : roundDown((1.5 * gapMm) / long);
}

function arrowLines(tail: PlanePoint, head: PlanePoint, gapMm: number): PlanePoint[][] {
  const [dx, dy] = [head[0] - tail[0], head[1] - tail[1]];
  const length = Math.hypot(dx, dy);
  const back = Math.min(0.45, (0.22 * gapMm) / (length || 1));
  const barb = (side: number): PlanePoint => [head[0] - back * (dx + side * dy), head[1] - back * (dy - side * dx)];
  return [
    [tail, head],
    [barb(0.45), head, barb(-0.45)],
  ];
}

function lattice(slice: Slice, count: number): PlanePoint[] {
  const [columns, rows] = cellCounts([slice.widthMm, slice.heightMm], count);
  return Array.from({ length: columns * rows }, (_, at) => [
    (((at % columns) + 0.5) * slice.widthMm) / columns,
    ((Math.floor(at / columns) + 0.5) * slice.heightMm) / rows,
  ]);
}

function legsOf(motion: Motion, { splitArrows, colourBlindSafe }: ViewSettings): Leg[] {
  const after = (affine: Affine): PointMap => {
    const outer = affineMap(affine);
    return (x, y, z) => {
      const point = motion.map(x, y, z);
      return outer(point[0], point[1], point[2]);
    };
  };
  const start = after(translationAffine(scale(motion.headerOffset, -1)));
  const end = affineMap(translationAffine([0, 0, 0]));
  if (!splitArrows)
    return [{ role: 'arrows', label: 'Template to reference', colour: WHOLE_COLOUR, from: start, to: end }];
  const bend = after(invertAffine(motion.global));
  const [globalColour, nonRigidColour] = SPLIT_COLOURS[colourBlindSafe ? 'colourBlindSafe' : 'usual'];
  return [
    { role: 'global-arrows', label: motion.globalName, colour: globalColour, from: start, to: bend },
    { role: 'non-rigid-arrows', label: 'Non-rigid', colour: nonRigidColour, from: bend, to: end },
  ];
}

/** Each leg has a gain of its own, since a large shift would leave the deformation too small to see. */
export function arrowShapes(slice: Slice, motion: Motion, settings: ViewSettings): { shapes: Shape[]; legend: Legend } {
  const gapMm = Math.max(slice.widthMm, slice.heightMm) / settings.arrowCount;
  const legs = legsOf(motion, settings);
  const gains = legs.map((leg) => settings.arrowGain ?? automaticGain(leg, motion.field.grid, gapMm));
  const lines = legs.map((): PlanePoint[][] => []);
  for (let head of lattice(slice, settings.arrowCount)) {
    const point = planeToWorld(slice, head);
    for (let at = legs.length - 1; at >= 0; at--) {
      const way = scale(subtract(pointAt(legs[at].to, point), pointAt(legs[at].from, point)), gains[at]);
      const tail: PlanePoint = [head[0] - dot(way, slice.right), head[1] - dot(way, slice.down)];
      lines[at].push(...arrowLines(tail, head, gapMm));
      head = tail;
    }
  }
  const factors = gains.map((gain) => `× ${formatNumber(gain)}`);
  const alike = new Set(gains).size === 1;
  const length = !alike ? 'Lengths scaled as marked' : gains[0] === 1 ? 'True length' : `Length ${factors[0]}`;
  return {
    shapes: legs.map(({ role, colour }, at) => ({ role, colour, width: 1.1, path: pathData(slice, lines[at]) })),
    legend: {
      keys: legs.map(({ label, colour }, at) => ({ label: alike ? label : `${label} ${factors[at]}`, colour })),
      note: slice.letters ? `${length}, in-plane part` : length,
    },
  };
}
