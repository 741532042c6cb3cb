// A table's columns as variables: numbers, or groups.
import type { Variable } from '../../src-solver/workflows/morphometry/model/variables.js';
import { InputError } from '../../src-solver/support/errors.js';
import { readNumbers } from '../tables/numbers.js';
import { type Table, headerKey } from '../tables/read-table.js';

/** How people, R, pandas, SAS and spreadsheets write that a value is missing. "none" may well be a group. */
const MISSING = /^(|n\/?a|<na>|n\.a\.|nan|null|missing|[.?–—-]+|#(n\/a|nv|null!|value!|div\/0!|ref!|num!|name\?))$/i;
/** Percentages, dates and ranges count too, so that they are refused rather than taken for groups. */
const LIKE_A_NUMBER = /^\P{L}*\p{Nd}\P{L}*(e[+-]?\d+)?$/iu;

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** Equal for two spellings of one group or subject. */
export function groupKey(cell: string): string {
  return cell.normalize('NFKC').replace(/\s+/g, ' ').toLowerCase();
}

export function findColumn(table: Table, name: string): number {
  const column = table.column(headerKey(name.trim()));
  if (column >= 0 && name.trim()) return column;
  throw new InputError(`${table.name} has no column "${name}". It has ${table.columns.filter(Boolean).join(', ')}.`);
}

/** Each as it is first spelt, in the order in which the table first names them. */
export function groupsIn(table: Table, column: number): string[] {
  const spellings = new Map<string, string>();
  for (const { [column]: cell } of table.rows) {
    if (!isMissing(cell) && !spellings.has(groupKey(cell))) spellings.set(groupKey(cell), cell);
  }
  return [...spellings.values()];
}

/** A few words among numbers are slips, such as "unknown" or "90 plus". They must not turn every age into a group. */
export function holdsNumbers(table: Table, column: number): boolean {
  const values = groupsIn(table, column);
  return values.filter((cell) => LIKE_A_NUMBER.test(cell)).length > values.length / 2;
}

export function withRows(table: Table, rows: readonly number[]): Table {
  return { ...table, rows: rows.map((row) => table.rows[row]), lines: rows.map((row) => table.lines[row]) };
}

/** Read together, since one column's numbers may tell what another's commas mean. */
export function readNumeric(table: Table, columns: readonly number[]): Variable[] {
  try {
    const rows = readNumbers(table, columns);
    return columns.map((column, at) => ({ name: table.columns[column], values: rows.map((row) => row[at]) }));
  } catch (error) {
    if (!(error instanceof InputError) || !error.message.endsWith('not a number.')) throw error;
    throw new InputError(`${error.message} Correct or empty the cell, or name the column after --categorical.`);
  }
}

/** @param order All groups that the column may hold. Those that it does not are dropped. */
export function readGroups(table: Table, column: number, order: readonly string[]): Variable {
  const cells = table.rows.map((row) => groupKey(row[column]));
  const groups = order.filter((name) => cells.includes(groupKey(name)));
  const keys = groups.map(groupKey);
  return { name: table.columns[column], groups, values: cells.map((cell) => keys.indexOf(cell)) };
}
