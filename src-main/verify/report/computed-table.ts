// A table once it has been computed, as data and as text.
import { type Row, type RowKind, type PaperTable, formatFigure, hasFailed } from '../table.js';

export interface ComputedTable extends Omit<PaperTable, 'rows' | 'control'> {
  /** The wrong solver that the tests require this table to reject. */
  control: string;
  /** Whether no row failed. One that is not reproduced does not. */
  passed: boolean;
  rows: Row[];
  /** Why there are no rows. */
  error?: string;
}

const LINE_LENGTH = 100;
const PASSING_KINDS: RowKind[] = ['matched', 'bounded', 'ours only'];

/** A table that cannot be computed has failed, but the others still run. */
export async function compute(table: PaperTable, full: boolean): Promise<ComputedTable> {
  const about = { source: table.source, title: table.title, note: table.note, control: table.control.name };
  try {
    const rows = await table.rows(full);
    return { ...about, passed: !rows.some(hasFailed), rows };
  } catch (error) {
    return { ...about, passed: false, rows: [], error: error instanceof Error ? error.message : String(error) };
  }
}

function line(quantity: string, computed: string, published: string, tolerance: string, verdict: string): string {
  return `  ${quantity.padEnd(47)}${computed.padStart(10)}${published.padStart(11)}  ${tolerance.padEnd(20)}${verdict}`.trimEnd();
}

function paragraph(text: string, indent: string = '  '): string[] {
  const lines = text.match(new RegExp(`\\S.{0,${LINE_LENGTH - indent.length - 1}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  return lines.map((words) => indent + words);
}

export function rowStatus({ passed, kind }: Row): string {
  return kind === 'not reproduced' ? kind : `${passed ? 'ok' : 'FAILED'}, ${kind}`;
}

/** Rows that share their reason give it once, at the first of them. */
function newReason(rows: Row[], at: number): string | undefined {
  return rows.findIndex(({ reason }) => reason === rows[at].reason) === at ? rows[at].reason : undefined;
}

export function tableText({ source, title, note = '', rows, error }: ComputedTable): string {
  const body = rows.flatMap((row, at) => {
    const { quantity, computed, published, tolerance } = row;
    const reason = newReason(rows, at);
    return [
      line(
        quantity,
        formatFigure(computed),
        published === null ? '–' : formatFigure(published),
        tolerance,
        rowStatus(row),
      ),
      ...(reason ? paragraph(reason, '      ') : []),
    ];
  });
  const table = error ? paragraph(`FAILED: ${error}`) : [line('', 'computed', 'published', 'tolerance', ''), ...body];
  return `${[`${source}: ${title}`, ...table, ...paragraph(note)].join('\n')}\n\n`;
}

export function countNotReproduced(all: ComputedTable[]): number {
  return all.flatMap(({ rows }) => rows).filter(({ kind }) => kind === 'not reproduced').length;
}

export function verdictText(all: ComputedTable[]): string {
  const failed = all.filter(({ passed }) => !passed).map(({ source }) => source);
  const passing = all.flatMap(({ rows }) => rows).filter(({ passed }) => passed);
  const counts = PASSING_KINDS.map((kind) => `${passing.filter((row) => row.kind === kind).length} ${kind}`);
  const outcome = failed.length > 0 ? `Outside the tolerances: ${failed.join('; ')}.` : 'Nothing failed.';
  return `${outcome} Figures: ${counts.join(', ')}, ${countNotReproduced(all)} not reproduced.\n`;
}
