import { basename } from 'node:path';
import type { Space } from '../../src-shared/view/study.js';
import { containsPoint } from '../../src-solver/image/grid.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { Transform } from '../../src-solver/transform/transform.js';
import { writeAtomically } from '../io/files/atomic.js';
import { formatPointTable, readPointTable } from '../tables/points.js';
import { gridsForPoints, mapPoints } from './mapping.js';

export interface PointsJob {
  table: string;
  from: Space;
  out: string;
  encoding?: string;
}

/** `mongereg points`. Returns warnings. */
export async function applyToPoints(
  transform: Transform,
  { table: path, from, out, encoding }: PointsJob,
): Promise<string[]> {
  const [grid, target] = gridsForPoints(transform, from);
  const table = await readPointTable(path, grid, encoding);
  if (!table.points.flat().every(Number.isFinite))
    throw new InputError(
      `${path} counts in voxels, and the transform does not record their grid. Add --${from} IMAGE.`,
    );
  const points = mapPoints(transform, table.points, from);
  const { text, warnings } = formatPointTable({ ...table, points }, out, target);
  await writeAtomically(out, text);
  const isKnown = grid.spacing.every(Number.isFinite);
  const outside = isKnown ? table.points.filter((point) => !containsPoint(grid, point)).length : 0;
  if (outside > 0) {
    warnings.push(
      `${outside} of the ${points.length} points in ${basename(path)} ${outside === 1 ? 'lies' : 'lie'} outside the ${from}, where the map is only extrapolated. Coordinates must be LPS millimetres.`,
    );
  }
  return [...table.warnings, ...warnings];
}
