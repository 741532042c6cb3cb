// 3D Slicer's markups: the older .fcsv and the newer .mrk.json. Each says whether it is in RAS or LPS.
import { InputError } from '../../src-solver/support/errors.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import { formatVerbatim } from './csv.js';
import { readNumbers } from './numbers.js';
import { AXIS_NAMES, type PointTable, flipRas, rounded, rowsWithPoints } from './point-table.js';
import { type Row, splitRows, tableOf } from './read-table.js';
import type { TextFile } from './text-file.js';

const FCSV_COLUMNS = 'id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID';
/** Not yet placed, following the pointer, and marked as missing. */
const NOT_PLACED = ['0', '1', '3'];
const SCHEMA =
  'https://raw.githubusercontent.com/slicer/slicer/master/Modules/Loadable/Markups/Resources/Schema/markups-schema-v1.0.0.json#';

interface ControlPoint {
  label?: string;
  description?: string;
  position?: number[];
  positionStatus?: string;
}

interface Markup {
  coordinateSystem?: string;
  coordinateUnits?: string | string[];
  controlPoints?: ControlPoint[];
}

/** The conversion to LPS, which is also the one back. */
function frameOf(name: string, system: string): (point: WorldPoint) => WorldPoint {
  if (/^(0|RAS)$/i.test(system)) return flipRas;
  if (/^(1|LPS)$/i.test(system)) return (point) => point;
  throw new InputError(`${name} is in the coordinate system "${system}". Save it in LPS or RAS.`);
}

export function isFcsv(text: string): boolean {
  return /^\s*"?#\s*Markups fiducial file/i.test(text);
}

export function readFcsv(file: TextFile, dimensions: number): PointTable {
  const comments = file.text.match(/^#.*\n/gm)?.join('') ?? '';
  const convert = frameOf(file.name, /CoordinateSystem\s*=\s*(\w+)/i.exec(comments)?.[1] ?? 'RAS');
  const header = (/columns\s*=\s*(.*)/i.exec(comments)?.[1] ?? FCSV_COLUMNS).split(',').map((name) => name.trim());
  const listed = splitRows(file.text.replace(/^#.*/gm, ''), ',');
  // Slicer 5 writes two more cells than its header names. The first says whether the point is placed.
  const status = header.indexOf('associatedNodeID') + 1;
  const isPlaced = ({ cells }: Row): boolean => !status || !NOT_PLACED.includes(cells[status]);
  const body = listed.filter(isPlaced);
  for (const { cells } of body) while (header.length < cells.length) header.push('');
  const table = tableOf(file, header, body, ',');
  const axes = AXIS_NAMES.slice(0, dimensions).map(table.column);
  if (axes.includes(-1)) throw new InputError(`${file.name} does not list the columns x, y and z.`);
  const { columns, rows, warnings } = table;
  const rewrite = (points: readonly WorldPoint[]): string =>
    comments + formatVerbatim(rowsWithPoints({ rows, axes }, points.map(convert)));
  return {
    points: readNumbers(table, axes).map(convert),
    columns,
    rows,
    axes,
    origin: { format: 'fcsv', rewrite },
    unplaced: listed.flatMap((row, index) => (isPlaced(row) ? [] : [index])),
    warnings,
  };
}

function parseMarkups({ name, text }: TextFile): { markups: Markup[] } {
  try {
    const document = JSON.parse(text) as { markups: Markup[] };
    if (document.markups.every(({ controlPoints = [] }) => controlPoints.every(Boolean))) return document;
  } catch {
    // Malformed JSON and JSON of another shape get the same message.
  }
  throw new InputError(`${name} is not a complete 3D Slicer markups file.`);
}

function isDefined({ positionStatus = 'defined' }: ControlPoint): boolean {
  return positionStatus === 'defined';
}

function placedPoints(
  name: string,
  markups: Markup[],
): { control: ControlPoint; position: number[]; convert: typeof flipRas }[] {
  return markups.flatMap(({ coordinateSystem = 'LPS', coordinateUnits = 'mm', controlPoints = [] }) => {
    const [unit] = [coordinateUnits].flat();
    if (unit !== 'mm') throw new InputError(`${name} is in the unit "${unit}". Save it in millimetres.`);
    const placed = controlPoints.filter(isDefined);
    return placed.map((control) => {
      const { position, label } = control;
      if (!Array.isArray(position) || position.length !== 3 || !position.every(Number.isFinite)) {
        throw new InputError(`${name}: the point "${label ?? ''}" has no position.`);
      }
      return { control, position, convert: frameOf(name, coordinateSystem) };
    });
  });
}

export function readMarkups(file: TextFile, dimensions: number): PointTable {
  const document = parseMarkups(file);
  const placed = placedPoints(file.name, document.markups);
  const listed = document.markups.flatMap(({ controlPoints = [] }) => controlPoints);
  const rewrite = (points: readonly WorldPoint[]): string => {
    for (const [row, { position, convert }] of placed.entries())
      position.splice(0, dimensions, ...convert(points[row]).map(rounded));
    return `${JSON.stringify(document, null, 2)}\n`;
  };
  return {
    points: placed.map(({ position, convert }) => convert(position.slice(0, dimensions))),
    columns: ['label', ...AXIS_NAMES, 'description'],
    rows: placed.map(({ control, position }) => [control.label, ...position, control.description]),
    axes: [1, 2, 3].slice(0, dimensions),
    origin: { format: 'markups', rewrite },
    unplaced: listed.flatMap((control, index) => (isDefined(control) ? [] : [index])),
    warnings: [],
  };
}

function controlPoints({ columns, rows, points }: PointTable): { label: string; position: number[] }[] {
  const labels = columns.findIndex((name) => /^(label|name)$/i.test(name));
  return points.map(([x, y, z = 0], row) => ({
    label: String(rows[row][labels] ?? row + 1),
    position: [x, y, z].map(rounded),
  }));
}

export function formatFcsv(table: PointTable): string {
  const rows = controlPoints(table).map(({ label, position }, row) => [
    row + 1,
    ...position,
    0,
    0,
    0,
    1,
    1,
    1,
    0,
    label,
    '',
    '',
  ]);
  return `# Markups fiducial file version = 4.11\n# CoordinateSystem = LPS\n# columns = ${FCSV_COLUMNS}\n${formatVerbatim(rows)}`;
}

export function formatMarkups(table: PointTable): string {
  const markups = [{ type: 'Fiducial', coordinateSystem: 'LPS', controlPoints: controlPoints(table) }];
  return `${JSON.stringify({ '@schema': SCHEMA, markups }, null, 2)}\n`;
}
