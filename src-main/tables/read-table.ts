// Reads CSV and TSV as spreadsheets save them. The header is known by the columns that it must have, which also
// settles the delimiter and skips any title above it.
import Papa from 'papaparse';
import { InputError } from '../../src-solver/support/errors.js';
import { type TextFile, readTextFile } from './text-file.js';

export interface Table {
  name: string;
  /** As written, but trimmed. */
  columns: string[];
  /** Each as long as `columns`, with its cells trimmed. Empty rows are left out. */
  rows: string[][];
  /** The line of the file on which each row starts. */
  lines: number[];
  delimiter: string;
  warnings: string[];
  /** The position of a column, whatever its letter case, or -1. */
  column(name: string): number;
}

export interface Row {
  cells: string[];
  line: number;
  unclosedQuote: boolean;
}

const DELIMITERS = [',', ';', '\t', '|', ' '];
const HEADER_WITHIN_ROWS = 100;

function trimmed(cell: string): string {
  return cell.replace(/[\u200B\uFEFF]/g, '').trim();
}

export function headerKey(cell: string): string {
  return cell.normalize('NFKC').replace(/^#\s*/, '').toLowerCase();
}

/** The parser would take a quotation mark that follows a space for text, and each of several spaces for a separator. */
function withoutPadding(text: string, delimiter: string): string {
  if (delimiter === ' ') return text.replace(/[ \t]+/g, ' ').replace(/^ | $/gm, '');
  return text.replace(new RegExp(`(?<=^|[${delimiter}]) *((?:"[^"]*")+)`, 'gm'), '$1');
}

/** @param most How many rows to read; 0 for all. */
export function splitRows(text: string, delimiter: string, most: number = 0): Row[] {
  const { data, errors } = Papa.parse<string[]>(withoutPadding(text, delimiter), {
    delimiter,
    newline: '\n',
    preview: most,
  });
  const broken = new Set(errors.map(({ row }) => row));
  let next = 1;
  const rows = data.map((cells, index) => {
    const line = next;
    next += cells.join('').split('\n').length;
    return { cells: cells.map(trimmed), line, unclosedQuote: broken.has(index) };
  });
  return rows.filter(({ cells }) => cells.some(Boolean));
}

function filledLength({ cells }: Row): number {
  return cells.findLastIndex(Boolean) + 1;
}

export function tableOf({ name, warnings }: TextFile, header: string[], body: Row[], delimiter: string): Table {
  for (const row of body) {
    if (row.unclosedQuote) throw new InputError(`${name}, line ${row.line}: a quotation mark is not closed.`);
    if (filledLength(row) > header.length) {
      throw new InputError(
        `${name}, line ${row.line} has ${filledLength(row)} cells, but the header has ${header.length}. Put quotes around any cell that contains the separator.`,
      );
    }
  }
  const width = body.reduce((most, row) => Math.max(most, filledLength(row)), header.findLastIndex(Boolean) + 1);
  const columns = header.slice(0, width);
  const keys = columns.map(headerKey);
  const column = (key: string): number => {
    if (keys.indexOf(key) !== keys.lastIndexOf(key)) throw new InputError(`${name} has two columns called ${key}.`);
    return keys.indexOf(key);
  };
  const rows = body.map(({ cells }) => columns.map((_, index) => cells[index] ?? ''));
  return { name, columns, rows, lines: body.map(({ line }) => line), delimiter, warnings, column };
}

/** @param isHeader Is given a row's cells in lower case. */
export function findTable(file: TextFile, isHeader: (keys: string[]) => boolean): Table | undefined {
  const matches = ({ cells }: Row): boolean => isHeader(cells.map(headerKey));
  const delimiter = DELIMITERS.find((mark) => splitRows(file.text, mark, HEADER_WITHIN_ROWS).some(matches));
  if (!delimiter) return undefined;
  const rows = splitRows(file.text, delimiter);
  const at = rows.findIndex(matches);
  const isComment = (row: Row): boolean => row.cells[0].startsWith('#') && filledLength(row) === 1;
  // Files that were joined end to end repeat their header.
  const body = rows.slice(at + 1).filter((row) => !isComment(row) && row.cells.join() !== rows[at].cells.join());
  return tableOf(file, rows[at].cells, body, delimiter);
}

export function missingColumns({ name, text }: TextFile, required: readonly string[]): InputError {
  const names = new Intl.ListFormat('en-GB').format(required);
  const first = text.trim().split('\n', 1)[0].slice(0, 60);
  return new InputError(`${name} needs a header row with the columns ${names}. It begins "${first}".`);
}

/** @param options.required Column names in lower case. */
export async function readTable(
  path: string,
  options: { required: readonly string[]; encoding?: string },
): Promise<Table> {
  const file = await readTextFile(path, options.encoding);
  const table = findTable(file, (keys) => options.required.every((name) => keys.includes(name)));
  if (!table) throw missingColumns(file, options.required);
  return table;
}
