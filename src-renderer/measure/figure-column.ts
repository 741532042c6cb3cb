import { formatNumber } from '../../src-shared/view/numbers.js';
import type { Column } from '../controls/data-table.js';

/** A column of numbers, to a fixed number of decimals or else to a few significant digits. */
export function figureColumn<Row>(
  title: string,
  value: (row: Row) => number | undefined,
  decimals?: number,
): Column<Row> {
  const render = (row: Row): string => {
    const figure = value(row) ?? NaN;
    if (decimals === undefined || Number.isNaN(figure)) return formatNumber(figure, 4);
    return Number(figure.toFixed(decimals)).toFixed(decimals).replace('-', '−');
  };
  return { title, value, render, numeric: true };
}
