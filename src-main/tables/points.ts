import { extname } from 'node:path';
import { InputError } from '../../src-solver/errors.js';
import type { Grid } from '../../src-solver/image/grid.js';
import { formatCsv, formatRows } from './csv.js';
import { formatElastixPoints, isElastixPoints, readElastixPoints } from './elastix-points.js';
import { type PointTable, rowsWithPoints } from './point-table.js';
import { formatFcsv, formatMarkups, isFcsv, readFcsv, readMarkups } from './slicer-points.js';
import { readSpreadsheetPoints } from './spreadsheet-points.js';
import { type TextFile, readTextFile } from './text-file.js';

export interface PointFile extends PointTable, Pick<TextFile, 'plain'> {}

const WRITERS = {
  elastix: ({ points }: PointTable): string => formatElastixPoints(points),
  fcsv: formatFcsv,
  markups: formatMarkups,
};

const FORMATS_BY_ENDING: Record<string, keyof typeof WRITERS> = {
  '.pts': 'elastix',
  '.fcsv': 'fcsv',
  '.json': 'markups',
};

function parsePoints(file: TextFile, grid: Grid): PointTable {
  if (isFcsv(file.text)) return readFcsv(file, grid.size.length);
  if (/^\s*\{/.test(file.text)) return readMarkups(file, grid.size.length);
  return isElastixPoints(file.text) ? readElastixPoints(file, grid) : readSpreadsheetPoints(file, grid);
}

function depthWarnings(name: string, { columns, rows, axes }: PointTable): string[] {
  const depth = columns.findIndex((column) => /^z$/i.test(column));
  const varies = axes.length === 2 && rows.some((cells) => cells[depth] !== rows[0][depth]);
  return varies ? [`The points in ${name} differ in z, but the images are 2D. Only x and y are used.`] : [];
}

/**
 * Reads any kind of point file, known by its content.
 * @param grid That of the image in which the points lie.
 */
export async function readPointTable(path: string, grid: Grid, encoding?: string): Promise<PointFile> {
  const file = await readTextFile(path, encoding);
  const table = parsePoints(file, grid);
  if (table.points.length === 0) throw new InputError(`${file.name} holds no points.`);
  return { ...table, plain: file.plain, warnings: [...table.warnings, ...depthWarnings(file.name, table)] };
}

/** The text of a file in the format that its name says. */
export function formatPointTable(table: PointFile, name: string): { text: string; warnings: string[] } {
  const { origin, points, columns, axes } = table;
  const ending = extname(name).toLowerCase();
  const format = ending === '.txt' && origin?.format === 'elastix' ? 'elastix' : FORMATS_BY_ENDING[ending];
  if (!format) {
    const write = table.plain ? formatRows : formatCsv;
    return {
      text: write([columns, ...rowsWithPoints(table, points)], /^\.(tsv|txt)$/.test(ending) ? '\t' : ','),
      warnings: [],
    };
  }
  if (format === origin?.format) return { text: origin.rewrite(points), warnings: [] };
  const lost = columns.filter(
    (column, index) => !axes.includes(index) && (format === 'elastix' || !/^(label|name)$/i.test(column)),
  );
  const warnings = lost.some(Boolean)
    ? [`A ${ending} file has no place for the columns ${lost.filter(Boolean).join(', ')}. A .csv file keeps them.`]
    : [];
  return { text: WRITERS[format](table), warnings };
}
