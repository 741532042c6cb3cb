// A chart with two axes, and the report's two charts.
import type { Report } from '../../src-solver/contract/registration.js';
import type { Histogram } from '../../src-shared/measure/measurements.js';
import { formatNumber, roundUp } from '../../src-shared/view/numbers.js';
import { type Box, INK, MUTED_INK, Sheet, attributes } from './sheet.js';

export interface Axis {
  title: string;
  /** The first and the last are its ends. */
  ticks: number[];
  label(value: number): string;
}

const PLOT = { x: 52, y: 30, width: 384, height: 180 };
/** The room for the axes' text. */
const AROUND = { width: 70, height: 72 };
const TICK = { size: 11, colour: MUTED_INK };

export class Chart {
  readonly sheet: Sheet;
  private readonly plot: Box;

  /** @param place Where it goes on a larger sheet. Otherwise it has its own. */
  constructor(
    private readonly across: Axis,
    private readonly up: Axis,
    place?: Box & { sheet: Sheet },
  ) {
    const plot = place
      ? {
          x: place.x + PLOT.x,
          y: place.y + PLOT.y,
          width: place.width - AROUND.width,
          height: place.height - AROUND.height,
        }
      : PLOT;
    const sheet = place?.sheet ?? new Sheet(PLOT.width + AROUND.width);
    [this.sheet, this.plot] = [sheet, plot];
    const bottom = plot.y + plot.height;
    sheet.height = Math.max(sheet.height, bottom + 42);
    for (const tick of up.ticks) {
      sheet.rectangle({ x: plot.x, y: this.y(tick) - 0.5, width: plot.width, height: 1 }, { fill: '#e3e7ec' });
      sheet.text(up.label(tick), plot.x - 7, this.y(tick) + 4, { ...TICK, anchor: 'end' });
    }
    for (const tick of across.ticks)
      sheet.text(across.label(tick), this.x(tick), bottom + 16, { ...TICK, anchor: 'middle' });
    sheet.text(across.title, plot.x + plot.width / 2, bottom + 34, { size: 11, colour: INK, anchor: 'middle' });
    sheet.text(up.title, plot.x - 38, plot.y - 14, { size: 12, colour: INK, bold: true });
  }

  x(value: number): number {
    return this.plot.x + this.plot.width * shareOf(this.across, value);
  }

  y(value: number): number {
    return this.plot.y + this.plot.height * (1 - shareOf(this.up, value));
  }
}

function shareOf({ ticks }: Axis, value: number): number {
  return (value - ticks[0]) / (ticks[ticks.length - 1] - ticks[0]);
}

/** Whole-numbered ticks that reach from `low` to at least `high`. */
export function wholeTicks(low: number, high: number): number[] {
  const step = Math.max(1, Math.ceil(roundUp(Math.max(1, high - low) / 6)));
  return Array.from({ length: Math.max(1, Math.ceil((high - low) / step)) + 1 }, (_, at) => low + at * step);
}

export function histogramSvg({ bins }: Histogram): Promise<string> {
  const limit = -bins[0].from;
  const tallest = roundUp(Math.max(0.01, ...bins.map(({ share }) => share)));
  const chart = new Chart(
    { title: 'μ = log₁₀ det Dφ', ticks: [-1, -0.5, 0, 0.5, 1].map((at) => at * limit), label: formatNumber },
    {
      title: 'Share of the reference’s mass',
      ticks: [0, tallest / 2, tallest],
      label: (share) => `${formatNumber(100 * share)}%`,
    },
  );
  for (const { from, to, share } of bins) {
    const bar = {
      x: chart.x(from) + 0.5,
      y: chart.y(share),
      width: chart.x(to) - chart.x(from) - 1,
      height: chart.y(0) - chart.y(share),
    };
    chart.sheet.rectangle(bar, { fill: to < 0 ? '#3f76c4' : from > 0 ? '#cf4549' : '#8d96a3' });
  }
  return chart.sheet.toSvg('Histogram of μ');
}

/** One line for each level of the pyramid. */
export function convergenceSvg({ iterations }: Report): Promise<string> {
  const steps = iterations.map(({ level, residual }, at) => ({
    level,
    at: at + 1,
    power: Math.log10(Math.max(1e-16, residual)),
  }));
  const powers = steps.map(({ power }) => power);
  const chart = new Chart(
    { title: 'Step (one line for each level, coarse to fine)', ticks: wholeTicks(0, steps.length), label: String },
    {
      title: 'Residual',
      ticks: wholeTicks(Math.floor(Math.min(...powers)), Math.max(...powers)),
      label: (power) => formatNumber(10 ** power),
    },
  );
  for (const level of new Set(steps.map((step) => step.level))) {
    const points = steps.filter((step) => step.level === level).map(({ at, power }) => [chart.x(at), chart.y(power)]);
    chart.sheet.markup(
      `<polyline ${attributes({ points: points.join(' '), fill: 'none', stroke: '#185cc0', 'stroke-width': 1.5 })}/>`,
    );
    for (const [cx, cy] of points) chart.sheet.markup(`<circle ${attributes({ cx, cy, r: 2.2, fill: '#185cc0' })}/>`);
  }
  return chart.sheet.toSvg('Convergence');
}
