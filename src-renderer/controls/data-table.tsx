import { ArrowDown, ArrowUp } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import { type Cell, SaveTableButton, type TableFile } from './save-table.js';
import './table.css';

export interface Column<Row> {
  title: string;
  /** What the column sorts by and saves, and shows unless it has `render`. */
  value(row: Row): Cell;
  render?(row: Row): ReactNode;
  numeric?: boolean;
}

interface Props<Row> {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  rowKey(row: Row): string | number;
  /** For a file other than the columns on the screen, or under another name than the label. */
  file?: Partial<TableFile>;
  /** Set while the rows are those of an earlier question, which must not be saved. */
  outdated?: boolean;
}

interface Sorting {
  title: string;
  direction: 'ascending' | 'descending';
}

const collator = new Intl.Collator(undefined, { numeric: true });

/** Rows without a value come last in either direction. */
function sorted<Row>(rows: readonly Row[], column: Column<Row>, direction: Sorting['direction']): Row[] {
  const isMissing = (value: unknown): boolean => value === undefined || Number.isNaN(value);
  return rows.toSorted((first, second) => {
    const [a, b] = [column.value(first), column.value(second)];
    if (isMissing(a) || isMissing(b)) return Number(isMissing(a)) - Number(isMissing(b));
    const order = typeof a === 'number' && typeof b === 'number' ? a - b : collator.compare(String(a), String(b));
    return direction === 'ascending' ? order : -order;
  });
}

/** A table that sorts by the column whose title is pressed, and saves itself as CSV. */
export function DataTable<Row>({ label, columns, rows, rowKey, file, outdated }: Props<Row>): ReactElement {
  const [sorting, setSorting] = useState<Sorting>();
  const sortedBy = columns.find((column) => column.title === sorting?.title);
  const ascending = sorting?.direction === 'ascending';
  const Arrow = ascending ? ArrowUp : ArrowDown;
  const alignment = (column: Column<Row>): string | undefined => (column.numeric ? 'numeric' : undefined);
  const sortBy = (column: Column<Row>): void =>
    setSorting({ title: column.title, direction: column === sortedBy && ascending ? 'descending' : 'ascending' });
  const shown = sorting && sortedBy ? sorted(rows, sortedBy, sorting.direction) : rows;
  const cells = (): Cell[][] => [
    columns.map(({ title }) => title),
    ...shown.map((row) => columns.map((column) => column.value(row))),
  ];
  const name = label.toLowerCase().replaceAll(' ', '-');

  return (
    <div className="table-frame">
      <SaveTableButton what={`the table “${label}”`} {...{ name, cells, ...file }} disabled={outdated} />
      <table className="table" aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th
                key={column.title}
                className={alignment(column)}
                aria-sort={column === sortedBy ? sorting?.direction : undefined}
              >
                <button type="button" onClick={() => sortBy(column)}>
                  {column.title}
                  {column === sortedBy && <Arrow aria-hidden />}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map((row) => (
            <tr key={rowKey(row)}>
              {columns.map((column) => (
                <td key={column.title} className={alignment(column)}>
                  {column.render ? column.render(row) : column.value(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
