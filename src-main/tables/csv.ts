export type Cell = string | number | boolean | null | undefined;

const FORMULA_START = /^(\s*[=+\-@＝＋－＠]|[\t\r])/;
const SIGNED_NUMBER = /^\s*[+-][\d.,]*(e[+-]?\d+)?\s*$/i;
/** A spreadsheet splits at whichever separator its language uses, so text with any of them is quoted. */
const NEEDS_QUOTES = /[",;\t\r\n]/;

const BYTE_ORDER_MARK = '\uFEFF';

function formatCell(cell: Cell): string {
  if (typeof cell === 'number') return Number.isFinite(cell) ? String(cell) : '';
  const text = String(cell ?? '');
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function withoutFormula(cell: Cell): Cell {
  return typeof cell === 'string' && FORMULA_START.test(cell) && !SIGNED_NUMBER.test(cell) ? `'${cell}` : cell;
}

/** For a file that no spreadsheet opens. */
export function formatVerbatim(rows: readonly (readonly Cell[])[], delimiter: string = ','): string {
  return rows.map((row) => `${row.map(formatCell).join(delimiter)}\n`).join('');
}

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function formatRows(rows: readonly (readonly Cell[])[], delimiter: string = ','): string {
  return formatVerbatim(
    rows.map((row) => row.map(withoutFormula)),
    delimiter,
  );
}

/** A whole file. Excel reads UTF-8 only after a byte-order mark, so any text beyond ASCII brings one. */
export function formatCsv(rows: readonly (readonly Cell[])[], delimiter: string = ','): string {
  const text = formatRows(rows, delimiter);
  return /\P{ASCII}/u.test(text) ? BYTE_ORDER_MARK + text : text;
}
