// The point files that elastix and transformix read, and the outputpoints.txt that transformix writes.
import { InputError } from '../../src-solver/support/errors.js';
import { type Grid, type WorldPoint, indexToWorld } from '../../src-solver/image/grid.js';
import { applyAffine } from '../../src-solver/image/matrix.js';
import { readNumbers } from './numbers.js';
import { AXIS_NAMES, type PointTable, rounded } from './point-table.js';
import { splitRows, tableOf } from './read-table.js';
import type { TextFile } from './text-file.js';

/** Without the first word, elastix takes the numbers for indices. */
const HEADER = /^\s*(?:(point|index)\s+)?(\d+)[ \t]*(?=\n|$)/i;
const OUTPUT_LINE = /^Point\s.*; OutputPoint = \[(.*?)\].*$/gm;

export function isElastixPoints(text: string): boolean {
  return (
    (HEADER.test(text) && !/[a-df-z,;]/i.test(text.replace(HEADER, ''))) ||
    /^\s*(point|index)\s+\d+\s*\n|^Point\s+0\s+; InputIndex/i.test(text)
  );
}

export function formatElastixPoints(points: readonly WorldPoint[]): string {
  return ['point', points.length, ...points.map((point) => point.map(rounded).join(' ')), ''].join('\n');
}

export function readElastixPoints(file: TextFile, grid: Grid): PointTable {
  const header = HEADER.exec(file.text);
  const numbers = header
    ? file.text.replace(HEADER, (text) => text.replace(/./g, ''))
    : file.text.replace(OUTPUT_LINE, '$1');
  const columns = AXIS_NAMES.slice(0, grid.size.length);
  const body = splitRows(numbers, ' ');
  const odd = body.find(({ cells }) => cells.length !== columns.length);
  if (odd)
    throw new InputError(
      `${file.name}, line ${odd.line} has ${odd.cells.length} coordinates, but the image is ${columns.length}D.`,
    );
  if (header && Number(header[2]) !== body.length)
    throw new InputError(`${file.name} announces ${header[2]} points but holds ${body.length}.`);
  const axes = columns.map((_, axis) => axis);
  const rows = readNumbers(tableOf(file, columns, body, ' '), axes);
  const toWorld = indexToWorld(grid);
  const points =
    header && header[1]?.toLowerCase() !== 'point' ? rows.map((index) => applyAffine(toWorld, index)) : rows;
  return { points, columns, rows, axes, origin: { format: 'elastix', rewrite: formatElastixPoints }, warnings: [] };
}
