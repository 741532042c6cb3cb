// As in the thesis, an arrow shows how matter moves: from φ(x) in the template to x in the reference, which is −d(x).
// The heads lie on a regular lattice of the slice.
import { invertAffine, subtract } from '../../src-solver/image/matrix.js';
import { cellCounts } from './mesh.js';
import type { Motion } from './motion.js';
import { formatNumber, roundDown } from './numbers.js';
import { pathData } from './paths.js';
import { quantile, survey } from './ranges.js';
import { affineMap, pointAt } from './sampling.js';
import { type PlanePoint, type Slice, planeToWorld, worldToPlane } from './slice.js';
import type { Legend, Shape, ViewSettings } from './view.js';

const WHOLE_COLOUR = '#ffd24a';
const SPLIT_COLOURS = { usual: ['#35d461', '#ff4d4d'], colourBlindSafe: ['#56b4e9', '#ffa51f'] };

/** True length where that can be read, and otherwise a round factor that fits the longer arrows between their neighbours. */
function automaticGain(motion: Motion, gapMm: number): number {
  const long = quantile(survey(motion.field.grid, motion.distance), 0.98);
  const visible = long > 0.02 * Math.min(...motion.field.grid.spacing);
  if (!visible || (long >= 0.4 * gapMm && long <= 1.6 * gapMm)) return 1;
  return roundDown((1.25 * gapMm) / long);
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

export function arrowShapes(slice: Slice, motion: Motion, settings: ViewSettings): { shapes: Shape[]; legend: Legend } {
  const gapMm = Math.max(slice.widthMm, slice.heightMm) / settings.arrowCount;
  const gain = settings.arrowGain ?? automaticGain(motion, gapMm);
  const undoGlobal = affineMap(invertAffine(motion.global));
  const stops = lattice(slice, settings.arrowCount).map((head) => {
    const start = pointAt(motion.map, planeToWorld(slice, head));
    const [tail, bend] = [subtract(start, motion.headerOffset), pointAt(undoGlobal, start)].map((point): PlanePoint => {
      const [x, y] = worldToPlane(slice, point);
      return [head[0] + gain * (x - head[0]), head[1] + gain * (y - head[1])];
    });
    return [tail, bend, head];
  });

  const [globalColour, nonRigidColour] = SPLIT_COLOURS[settings.colourBlindSafe ? 'colourBlindSafe' : 'usual'];
  const parts: [Shape['role'], string, string, number, number][] = settings.splitArrows
    ? [
        ['global-arrows', motion.globalName, globalColour, 0, 1],
        ['non-rigid-arrows', 'Non-rigid', nonRigidColour, 1, 2],
      ]
    : [['arrows', 'Template to reference', WHOLE_COLOUR, 0, 2]];
  const shapes = parts.map(([role, , colour, from, to]) => {
    const lines = stops.flatMap((points) => arrowLines(points[from], points[to], gapMm));
    return { role, colour, width: 1.1, path: pathData(slice, lines) };
  });
  const length = gain === 1 ? 'True length' : `Length × ${formatNumber(gain)}`;
  const keys = parts.map(([, label, colour]) => ({ label, colour }));
  return { shapes, legend: { keys, note: slice.letters ? `${length}, in-plane part` : length } };
}
