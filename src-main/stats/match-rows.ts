// Which row of a table belongs to which scan.
import { listed } from '../../src-shared/cohort/wording.js';
import { InputError } from '../../src-solver/support/errors.js';
import { folderKey } from '../batch/ids.js';
import type { Table } from '../tables/read-table.js';
import type { LeftOut } from './left-out.js';

export interface Match {
  id: string;
  row: number;
}

export interface Matches {
  /** In the folder's order, so that the table's order changes no result. */
  matches: Match[];
  leftOut: LeftOut;
  notes: string[];
}

/** In order of preference. The second is BIDS's. */
export const ID_COLUMNS = ['id', 'participant_id', 'subject'];

export function idColumnOf(table: Table): number {
  return table.column(ID_COLUMNS.find((name) => table.column(name) >= 0)!);
}

/** An apostrophe in front keeps a spreadsheet from reading a cell as a formula or a number. */
function keyOf(id: string): string {
  return folderKey(id.replace(/^'/, ''));
}

/** A spreadsheet turns the id 007 into 7, and pandas into 7.0. */
function numberKey(id: string): string | undefined {
  return /^0*(\d+)(?:[.,]0+)?$/.exec(keyOf(id))?.[1];
}

function finderAmong(ids: readonly string[]): (written: string) => string | undefined {
  const exact = new Map(ids.map((id) => [keyOf(id), id]));
  const byNumber = new Map<string | undefined, string | undefined>([[undefined, undefined]]);
  for (const id of ids) byNumber.set(numberKey(id), byNumber.has(numberKey(id)) ? undefined : id);
  return (written) => exact.get(keyOf(written)) ?? byNumber.get(numberKey(written));
}

/** @param ids Of all scans in the folder. */
export function matchRows(table: Table, ids: readonly string[]): Matches {
  const [column, find] = [idColumnOf(table), finderAmong(ids)];
  const rowOf = new Map<string, number>();
  const [leftOut, renamed]: [LeftOut, string[]] = [[], []];
  table.rows.forEach((cells, row) => {
    const [written, line] = [cells[column], table.lines[row]];
    const id = find(written);
    if (id === undefined) {
      const reason = written ? 'with a row but no scan' : 'with no id';
      return void leftOut.push({ id: written || `line ${line}`, reason });
    }
    const earlier = rowOf.get(id);
    if (earlier !== undefined) {
      throw new InputError(
        `${table.name} has the id "${id}" in lines ${table.lines[earlier]} and ${line}. Each scan needs one row, with an id of its own.`,
      );
    }
    rowOf.set(id, row);
    if (keyOf(written) !== keyOf(id)) renamed.push(`${written} for ${id}`);
  });
  if (rowOf.size === 0) {
    const written =
      table.rows.length > 0
        ? `has ${listed(
            leftOut.map(({ id }) => id),
            3,
          )}`
        : 'has no rows';
    throw new InputError(
      `No id in ${table.name} is that of a scan. The table ${written}, and the scans are ${listed(ids, 3)}.`,
    );
  }
  const unlisted = ids.filter((id) => !rowOf.has(id)).map((id) => ({ id, reason: `with no row in ${table.name}` }));
  return {
    matches: ids.flatMap((id) => (rowOf.has(id) ? [{ id, row: rowOf.get(id)! }] : [])),
    leftOut: [...unlisted, ...leftOut],
    notes: renamed.length > 0 ? [`Ids were matched as numbers: ${listed(renamed, 3)}.`] : [],
  };
}
