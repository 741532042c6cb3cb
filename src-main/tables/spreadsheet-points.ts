import { InputError } from '../../src-solver/support/errors.js';
import { type Grid, indexToWorld } from '../../src-solver/image/grid.js';
import { applyAffine, scale } from '../../src-solver/image/matrix.js';
import { imageJFrame, isInImageUnit } from './imagej-frame.js';
import { readNumbers } from './numbers.js';
import { AXIS_NAMES, type PointTable, flipRas } from './point-table.js';
import { type Table, findTable, headerKey, missingColumns, splitRows, tableOf } from './read-table.js';
import type { TextFile } from './text-file.js';

interface Naming {
  /** Patterns for the headers of the three coordinates. */
  headers: string[];
  frame: 'lps' | 'ras' | 'index' | 'micrometres';
}

function withUnit(unit: string): string[] {
  return AXIS_NAMES.map((axis) => `${axis}[ _]*[([]?(${unit})[)\\]]?`);
}

/** In order of preference. After ours come ImageJ's centre of mass and 3D Slicer's control points. */
const NAMINGS: Naming[] = [
  { headers: AXIS_NAMES, frame: 'lps' },
  { headers: withUnit('mm'), frame: 'lps' },
  { headers: withUnit('[uμ]m|microns?').map((header) => `(centroid )?${header}`), frame: 'micrometres' },
  { headers: withUnit('px|pixels?|voxels?'), frame: 'index' },
  { headers: ['xm', 'ym', 'zm'], frame: 'lps' },
  { headers: ['l', 'p', 's'], frame: 'lps' },
  { headers: ['r', 'a', 's'], frame: 'ras' },
];

const SUMMARY_ROW = /^(total|sum|mean|average|sd|min|max)$/i;
/** A landmark may well be called "max", but hardly any of these. */
const SUMMARY_SIGN = /^(total|sum|mean|average)$/i;

function findAxes(keys: string[]): { found: string[]; frame: Naming['frame'] } | undefined {
  return NAMINGS.map(({ headers, frame }) => ({
    found: headers.map((pattern) => keys.find((key) => new RegExp(`^${pattern}$`).test(key)) ?? ''),
    frame,
  })).find(({ found }) => found[0] && found[1]);
}

/** Nothing but coordinates, as ImageJ's "XY Coordinates" and NumPy write them. */
function bareTable(file: TextFile, names: string[]): Table | undefined {
  for (const delimiter of ['\t', ';', ',', ' ']) {
    const [first] = splitRows(file.text.trim(), delimiter, 1);
    if (first?.cells.length === names.length && first.cells.every((cell) => /^[-+\d.,e]+$/i.test(cell))) {
      return tableOf(file, names, splitRows(file.text, delimiter), delimiter);
    }
  }
  return undefined;
}

/** Sums under a sheet, and the rows that ImageJ's "Summarize" adds, would pass for points. */
function withoutSummary(table: Table): Table {
  const kept = table.rows.findLastIndex((cells) => !cells.some((cell) => SUMMARY_ROW.test(cell))) + 1;
  if (
    !table.rows
      .slice(kept)
      .flat()
      .some((cell) => SUMMARY_SIGN.test(cell))
  )
    return table;
  const warning = `The rows of ${table.name} from line ${table.lines[kept]} on are a summary, and are left out.`;
  return { ...table, rows: table.rows.slice(0, kept), warnings: [...table.warnings, warning] };
}

export function readSpreadsheetPoints(file: TextFile, grid: Grid): PointTable {
  const names = AXIS_NAMES.slice(0, grid.size.length);
  const headed = findTable(file, (keys) => findAxes(keys) !== undefined);
  const found = headed ?? bareTable(file, names);
  const table = found && withoutSummary(found);
  const naming = table && findAxes(table.columns.map(headerKey));
  if (!table || !naming) throw missingColumns(file, names);
  if (!naming.found[names.length - 1])
    throw new InputError(`${file.name} has no column z, which points in a volume need.`);
  const axes = names.map((_, axis) => table.column(naming.found[axis]));
  const toWorld = indexToWorld(grid);
  const points = readNumbers(table, axes).map((point) => {
    if (naming.frame === 'index') return applyAffine(toWorld, point);
    if (naming.frame === 'micrometres') return scale(point, 1e-3);
    return naming.frame === 'ras' ? flipRas(point) : point;
  });
  const columns = table.columns.map((name, column) => names[axes.indexOf(column)] ?? name);
  const read = { points, columns, rows: table.rows, axes, warnings: table.warnings };
  const frame = imageJFrame(grid);
  const mayBeImageJs = !headed || /^XM?$/.test(table.columns[axes[0]]);
  if (!frame || !mayBeImageJs || !isInImageUnit(points, grid, table.columns[0] === '')) return read;
  return {
    ...read,
    points: points.map((point) => applyAffine(frame.toWorld, point)),
    inImageUnit: true,
    warnings: [
      ...table.warnings,
      `The coordinates in ${file.name} are taken to be in ${frame.unit}, like its image, as ImageJ gives them.`,
    ],
  };
}
