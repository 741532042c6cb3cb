// Everything that the command line says on standard error: progress, warnings and errors.

const BAR_CELLS = 24;
const REDRAW_EVERY_MS = 80;
const CLEAR_LINE = '\r\x1b[K';

let barIsShown = false;

function clearBar(): void {
  if (barIsShown) process.stderr.write(CLEAR_LINE);
  barIsShown = false;
}

/** A file's name could otherwise send escape sequences to the terminal. */
function printable(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, '\uFFFD');
}

/** Prints a line on standard error, without tearing a progress bar. */
export function say(line: string): void {
  clearBar();
  process.stderr.write(`${printable(line)}\n`);
}

export function warn(message: string): void {
  say(`Warning: ${message}`);
}

/** A bar on a terminal. In a log, one line for each stage. */
export class ProgressBar {
  private stage = '';
  private drawnAt = -Infinity;

  constructor(private readonly quiet: boolean = false) {}

  /** @param detail Shown on a terminal only, so it may change often. */
  update(fraction: number, stage: string, detail: string = ''): void {
    if (this.quiet) return;
    const isNewStage = stage !== this.stage;
    this.stage = stage;
    if (!process.stderr.isTTY || process.env.TERM === 'dumb') {
      if (isNewStage) say(stage);
    } else if (isNewStage || performance.now() - this.drawnAt >= REDRAW_EVERY_MS) {
      this.draw(Math.min(1, Math.max(0, fraction)), `${stage}  ${detail}`);
    }
  }

  finish(): void {
    clearBar();
  }

  private draw(fraction: number, text: string): void {
    const bar = '█'.repeat(Math.round(fraction * BAR_CELLS)).padEnd(BAR_CELLS, '░');
    const line = `${bar} ${String(Math.floor(fraction * 100)).padStart(3)}%  ${printable(text)}`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    barIsShown = true;
    this.drawnAt = performance.now();
  }
}
