// Reads numbers with a decimal point or a decimal comma. Which of them 1,234 has is settled by the table's other numbers.
import { InputError } from '../../src-solver/support/errors.js';
import type { Table } from './read-table.js';

type Mark = '.' | ',';

const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const NUMBER = {
  '.': /^[+-]?((\d+|[1-9]\d{0,2}([ ',]\d{3})+)(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  ',': /^[+-]?((\d+|[1-9]\d{0,2}([ '.]\d{3})+)(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};

function plainSpelling(cell: string): string {
  return cell.normalize('NFKC').replaceAll('−', '-').replaceAll('’', "'").replace(/^'/, '');
}

/** The decimal mark, if the text can be read in only one way. */
function evidentMark(text: string): Mark | undefined {
  if (NUMBER['.'].test(text) === NUMBER[','].test(text)) return undefined;
  return NUMBER['.'].test(text) ? '.' : ',';
}

function tableMark(texts: string[], delimiter: string): Mark | undefined {
  const evident = new Set(texts.map(evidentMark).filter(Boolean));
  if (evident.size > 0) return evident.size === 1 ? [...evident][0] : undefined;
  const usual = delimiter === ';' ? ',' : '.';
  const other = delimiter === ';' ? '.' : ',';
  if (texts.every((text) => text.includes(other))) return other;
  return texts.some((text) => text.includes(other)) ? undefined : usual;
}

/** For each row, the numbers in the given columns. */
export function readNumbers(table: Table, columns: readonly number[]): number[][] {
  const texts = table.rows.map((row) => columns.map((column) => plainSpelling(row[column])));
  const common = tableMark(texts.flat(), table.delimiter);
  return texts.map((cells, row) =>
    cells.map((text, index) => {
      const refuse = (cause: string): never => {
        throw new InputError(`${table.name}, line ${table.lines[row]}: ${table.columns[columns[index]]} ${cause}.`);
      };
      const mark =
        evidentMark(text) ??
        (EITHER_WAY.test(text) ? common : '.') ??
        refuse(
          `is "${text}", which may be a decimal or thousands. Save the numbers with decimal points and no grouping`,
        );
      const value = Number(text.replace(mark === '.' ? /[ ',]/g : /[ '.]/g, '').replace(',', '.'));
      if (NUMBER[mark].test(text) && Number.isFinite(value)) return value;
      return refuse(text ? `is "${text.slice(0, 40)}", not a number` : 'is empty');
    }),
  );
}
