// Error against mesh size or time, on logarithmic axes, with one line for each scheme.
import { type Axis, Chart, wholeTicks } from '../../figures/charts.js';
import { INK, Sheet, attributes } from '../../figures/sheet.js';
import type { Curve, Measurement } from '../schemes/comparison.js';

/** They stay apart for colour-blind readers. Beyond these, they repeat with dashes and hollow marks. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#1a1e24', '#cc79a7', '#e69f00'];
const LEGEND = { columns: 4, columnWidth: 226, rowHeight: 20, sample: 24 };
/** Stands in for 0, which a logarithmic axis cannot show. */
const LEAST_SHOWN = { error: 1e-16, seconds: 1e-4 };

function drawLine(sheet: Sheet, index: number, line: number[][], marks: number[][] = line): void {
  const [stroke, isDashed] = [COLOURS[index % COLOURS.length], index >= COLOURS.length];
  const dashes = { 'stroke-dasharray': isDashed ? '4 3' : 'none' };
  sheet.markup(
    `<polyline ${attributes({ points: line.join(' '), fill: 'none', stroke, 'stroke-width': 1.3, ...dashes })}/>`,
  );
  for (const [cx, cy] of marks)
    sheet.markup(`<circle ${attributes({ cx, cy, r: 2.2, stroke, fill: isDashed ? '#fff' : stroke })}/>`);
}

function decades(title: string, powers: number[]): Axis {
  const label = (power: number): string => (power < -3 ? `1e−${-power}` : String(Number((10 ** power).toPrecision(1))));
  return { title, ticks: wholeTicks(Math.floor(Math.min(...powers)), Math.max(...powers)), label };
}

export function errorChartSvg(curves: readonly Curve[], against: 'cells' | 'seconds'): Promise<string> {
  const placeOf = ({ cells, seconds, error }: Measurement): number[] => [
    against === 'cells' ? Math.log2(cells) : Math.log10(Math.max(seconds, LEAST_SHOWN.seconds)),
    Math.log10(Math.max(error, LEAST_SHOWN.error)),
  ];
  const lines = curves.map(({ measurements }) => measurements.map(placeOf));
  const [xs, ys] = [0, 1].map((axis) => lines.flat().map((place) => place[axis]));
  const across: Axis =
    against === 'seconds'
      ? decades('Processor time in seconds', xs)
      : {
          title: 'Mesh size h, as a share of the side',
          ticks: wholeTicks(Math.min(...xs), Math.max(...xs)),
          label: (power) => `1/${2 ** power}`,
        };
  const chart = new Chart(across, decades('Max error', ys));
  lines.forEach((line, index) =>
    drawLine(
      chart.sheet,
      index,
      line.map(([x, y]) => [chart.x(x), chart.y(y)]),
    ),
  );
  return chart.sheet.toSvg(`Error against ${against === 'cells' ? 'mesh size' : 'time'}`);
}

export function legendSvg(curves: readonly Curve[]): Promise<string> {
  const { columns, columnWidth, rowHeight, sample } = LEGEND;
  const sheet = new Sheet(columns * columnWidth + 14);
  sheet.height = rowHeight * Math.ceil(curves.length / columns);
  curves.forEach(({ scheme }, index) => {
    const [x, y] = [8 + columnWidth * (index % columns), rowHeight * (Math.floor(index / columns) + 0.5)];
    drawLine(
      sheet,
      index,
      [
        [x, y],
        [x + sample, y],
      ],
      [[x + sample / 2, y]],
    );
    sheet.text(scheme, x + sample + 5, y + 4, { size: 11, colour: INK });
  });
  return sheet.toSvg('Legend');
}
