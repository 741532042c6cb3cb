import type { Format } from '../../src-shared/measure/formats.js';
import type { Column } from '../controls/data-table.js';

export function figureColumn<Row>(title: string, value: (row: Row) => number | undefined, format: Format): Column<Row> {
  return { title, value, render: (row) => format(value(row)), numeric: true };
}
