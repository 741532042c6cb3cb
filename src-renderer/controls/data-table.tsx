import { ArrowDown, ArrowUp } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import './table.css';

export interface Column<Row> {
  title: string;
  /** What the column sorts by, and shows unless it has `render`. */
  value(row: Row): string | number | undefined;
  render?(row: Row): ReactNode;
  numeric?: boolean;
}

interface Props<Row> {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  rowKey(row: Row): string | number;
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

/** A table that sorts by the column whose title is pressed. */
export function DataTable<Row>({ label, columns, rows, rowKey }: Props<Row>): ReactElement {
  const [sorting, setSorting] = useState<Sorting>();
  const sortedBy = columns.find((column) => column.title === sorting?.title);
  const ascending = sorting?.direction === 'ascending';
  const Arrow = ascending ? ArrowUp : ArrowDown;
  const alignment = (column: Column<Row>): string | undefined => (column.numeric ? 'numeric' : undefined);
  const sortBy = (column: Column<Row>): void =>
    setSorting({ title: column.title, direction: column === sortedBy && ascending ? 'descending' : 'ascending' });

  return (
    <div className="table-frame">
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
          {(sorting && sortedBy ? sorted(rows, sortedBy, sorting.direction) : rows).map((row) => (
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
