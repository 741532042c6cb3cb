import { basename } from 'node:path';
import type { Space } from '../../src-shared/view/study.js';
import { type Grid, type WorldPoint, worldToIndex } from '../../src-solver/image/grid.js';
import { applyAffine } from '../../src-solver/image/matrix.js';
import { writeAtomically } from '../io/atomic.js';
import { formatPointTable, readPointTable } from '../tables/points.js';
import { type Mapping, gridOf, mapPoints } from './mapping.js';

export interface PointsJob {
  table: string;
  from: Space;
  out: string;
  encoding?: string;
}

function countOutside(points: readonly WorldPoint[], grid: Grid): number {
  const toIndex = worldToIndex(grid);
  const isOutside = (index: number, axis: number): boolean => index < -0.5 || index > grid.size[axis] - 0.5;
  return points.filter((point) => applyAffine(toIndex, point).some(isOutside)).length;
}

/** `mongereg points`. Returns warnings. */
export async function applyToPoints(
  mapping: Mapping,
  { table: path, from, out, encoding }: PointsJob,
): Promise<string[]> {
  const grid = gridOf(mapping, from);
  const table = await readPointTable(path, grid, encoding);
  const points = mapPoints(mapping.transform, table.points, from);
  const { text, warnings } = formatPointTable({ ...table, points }, out);
  await writeAtomically(out, text);
  const outside = countOutside(table.points, grid);
  if (outside > 0) {
    warnings.push(
      `${outside} of the ${points.length} points in ${basename(path)} ${outside === 1 ? 'lies' : 'lie'} outside the ${from}, where the map is only extrapolated. Coordinates must be LPS millimetres.`,
    );
  }
  return [...table.warnings, ...warnings];
}
