import { extname } from 'node:path';
import { InputError } from '../../src-solver/support/errors.js';
import type { Grid, WorldPoint } from '../../src-solver/image/grid.js';
import { applyAffine, invertAffine } from '../../src-solver/image/matrix.js';
import { asVolume, dropPoint, liftPoint } from '../../src-solver/image/plane.js';
import { type Cell, formatCsv, formatRows } from './csv.js';
import { formatElastixPoints, isElastixPoints, readElastixPoints } from './elastix-points.js';
import { imageJFrame } from './imagej-frame.js';
import { type PointTable, rowsWithPoints } from './point-table.js';
import { formatFcsv, formatMarkups, isFcsv, readFcsv, readMarkups } from './slicer-points.js';
import { readSpreadsheetPoints } from './spreadsheet-points.js';
import { type TextFile, readTextFile } from './text-file.js';

export interface PointFile extends PointTable, Pick<TextFile, 'plain'> {
  /** Set where the file gives points of a slice in 3D: how far each is from its plane. `points` lie within it. */
  heights?: number[];
}

/** So thin that the number of a slice, in a table of voxel indices, moves no point. */
const NO_THICKNESS = 1e-12;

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

/** The points of a slice are the patient's if they have three coordinates, and otherwise the slice's own x and y. */
function parseInSlice(file: TextFile, grid: Grid): Omit<PointFile, 'plain'> {
  let table: PointTable;
  try {
    table = parsePoints(file, { ...asVolume(grid), spacing: [...grid.spacing, NO_THICKNESS] });
  } catch (error) {
    if (error instanceof InputError) return parsePoints(file, grid);
    throw error;
  }
  const dropped = table.points.map((point) => dropPoint(grid, point));
  const heights = dropped.map(({ height }) => height);
  const far = heights.map(Math.abs).filter((distance) => distance > Math.abs(grid.plane?.step ?? 1));
  const farthest = Number(far.reduce((a, b) => Math.max(a, b), 0).toPrecision(3));
  const warning =
    `${far.length} of the points in ${file.name} ${far.length === 1 ? 'lies' : 'lie'} off the slice, by up to ` +
    `${farthest} mm. Each moves as the nearest point of the slice does.`;
  const warnings = far.length > 0 ? [...table.warnings, warning] : table.warnings;
  return { ...table, points: dropped.map(({ point }) => point), heights, warnings };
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
  const table = grid.plane ? parseInSlice(file, grid) : parsePoints(file, grid);
  if (table.points.length === 0) throw new InputError(`${file.name} holds no points.`);
  const unplaced = table.unplaced?.length;
  const skipped = unplaced
    ? [
        `${unplaced} of the points in ${file.name} ${unplaced === 1 ? 'has not been placed, and is' : 'have not been placed, and are'} left out.`,
      ]
    : [];
  return { ...table, plain: file.plain, warnings: [...table.warnings, ...skipped, ...depthWarnings(file.name, table)] };
}

/** ImageJ's table goes back in the unit of the image that its points now lie in, under ImageJ's capital letters. */
function spreadsheetRows(table: PointTable, grid?: Grid): Cell[][] {
  const frame = table.inImageUnit && grid ? imageJFrame(grid) : undefined;
  if (!frame) return [table.columns, ...rowsWithPoints(table, table.points)];
  const fromWorld = invertAffine(frame.toWorld);
  const columns = table.columns.map((name, column) => (table.axes.includes(column) ? name.toUpperCase() : name));
  return [
    columns,
    ...rowsWithPoints(
      table,
      table.points.map((point) => applyAffine(fromWorld, point)),
    ),
  ];
}

/**
 * The text of a file in the format that its name says.
 * @param grid That of the image in which the points lie.
 */
export function formatPointTable(file: PointFile, name: string, grid?: Grid): { text: string; warnings: string[] } {
  const { origin, columns, axes, heights } = file;
  const ending = extname(name).toLowerCase();
  const format = ending === '.txt' && origin?.format === 'elastix' ? 'elastix' : FORMATS_BY_ENDING[ending];
  const lift = (point: WorldPoint, row: number): WorldPoint => liftPoint(grid!, point, heights?.[row]);
  const isInSpace = grid && (heights || (grid.plane && (format === 'fcsv' || format === 'markups')));
  const points = isInSpace ? file.points.map(lift) : file.points;
  const table = { ...file, points };
  if (!format) {
    const write = table.plain ? formatRows : formatCsv;
    return {
      text: write(spreadsheetRows(table, grid), /^\.(tsv|txt)$/.test(ending) ? '\t' : ','),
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
