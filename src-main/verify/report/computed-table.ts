// A table once it has been computed, as data and as text.
import { type Row, type RowKind, type PaperTable, formatFigure } from '../table.js';

export interface ComputedTable extends Omit<PaperTable, 'rows' | 'control'> {
  /** The wrong solver that the tests require this table to reject. */
  control: string;
  passed: boolean;
  rows: Row[];
  /** Why there are no rows. */
  error?: string;
}

const LINE_LENGTH = 100;
const KINDS: RowKind[] = ['matched', 'bounded', 'ours only'];

/** A table that cannot be computed has failed, but the others still run. */
export async function compute(table: PaperTable, full: boolean): Promise<ComputedTable> {
  const about = { source: table.source, title: table.title, note: table.note, control: table.control.name };
  try {
    const rows = await table.rows(full);
    return { ...about, passed: rows.every(({ passed }) => passed), rows };
  } catch (error) {
    return { ...about, passed: false, rows: [], error: error instanceof Error ? error.message : String(error) };
  }
}

function line(quantity: string, computed: string, published: string, tolerance: string, verdict: string): string {
  return `  ${quantity.padEnd(47)}${computed.padStart(10)}${published.padStart(11)}  ${tolerance.padEnd(20)}${verdict}`.trimEnd();
}

function paragraph(text: string): string[] {
  const lines = text.match(new RegExp(`\\S.{0,${LINE_LENGTH - 3}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  return lines.map((words) => `  ${words}`);
}

export function tableText({ source, title, note = '', rows, error }: ComputedTable): string {
  const body = rows.map(({ quantity, computed, published, tolerance, passed, kind }) =>
    line(
      quantity,
      formatFigure(computed),
      published === null ? '–' : formatFigure(published),
      tolerance,
      `${passed ? 'ok' : 'FAILED'}, ${kind}`,
    ),
  );
  const table = error ? paragraph(`FAILED: ${error}`) : [line('', 'computed', 'published', 'tolerance', ''), ...body];
  return `${[`${source}: ${title}`, ...table, ...paragraph(note)].join('\n')}\n\n`;
}

export function verdictText(all: ComputedTable[]): string {
  const failed = all.filter(({ passed }) => !passed).map(({ source }) => source);
  if (failed.length > 0) return `Outside the tolerances: ${failed.join('; ')}.\n`;
  const rows = all.flatMap((table) => table.rows);
  const counts = KINDS.map((kind) => `${rows.filter((row) => row.kind === kind).length} ${kind}`);
  return `All ${rows.length} figures are within their tolerances: ${counts.join(', ')}.\n`;
}
