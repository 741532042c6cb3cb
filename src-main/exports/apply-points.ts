import { basename } from 'node:path';
import type { Space } from '../../src-shared/view/study.js';
import { containsPoint } from '../../src-solver/image/grid.js';
import { writeAtomically } from '../io/files/atomic.js';
import { formatPointTable, readPointTable } from '../tables/points.js';
import { type Mapping, gridsForPoints, mapPoints } from './mapping.js';

export interface PointsJob {
  table: string;
  from: Space;
  out: string;
  encoding?: string;
}

/** `mongereg points`. Returns warnings. */
export async function applyToPoints(
  mapping: Mapping,
  { table: path, from, out, encoding }: PointsJob,
): Promise<string[]> {
  const [grid, target] = gridsForPoints(mapping, from);
  const table = await readPointTable(path, grid, encoding);
  const points = mapPoints(mapping.transform, table.points, from);
  const { text, warnings } = formatPointTable({ ...table, points }, out, target);
  await writeAtomically(out, text);
  const outside = table.points.filter((point) => !containsPoint(grid, point)).length;
  if (outside > 0) {
    warnings.push(
      `${outside} of the ${points.length} points in ${basename(path)} ${outside === 1 ? 'lies' : 'lie'} outside the ${from}, where the map is only extrapolated. Coordinates must be LPS millimetres.`,
    );
  }
  return [...table.warnings, ...warnings];
}
