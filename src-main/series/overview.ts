// One labelled figure of an aligned series or stack: the frames before and after, and their motion.
import { type Plot, plotsOf } from '../../src-shared/series/plots.js';
import { formatNumber, roundUp } from '../../src-shared/view/numbers.js';
import type { Layer } from '../../src-shared/view/view.js';
import type { Warning } from '../../src-solver/contract/registration.js';
import { quantiles } from '../../src-solver/image/quantiles.js';
import { type AlignedSeries, nounOf } from '../../src-solver/workflows/series/aligned-series.js';
import { shortened, wrapped } from '../figures/lettering.js';
import { ALARM, type Box, INK, MUTED_INK, Sheet, attributes } from '../figures/sheet.js';
import type { Picture, SeriesPreview } from './preview.js';
import { headline } from './wording.js';

const MARGIN = 24;
const GAP = 16;
const PANE = 280;
const PLOT = { height: 120, labels: 44 };
const TITLE = { size: 13, colour: INK, bold: true };
const SMALL = { size: 11.5, colour: MUTED_INK };
const AXIS_COLOURS = { x: '#185cc0', y: '#c8690a', z: '#14743f' };

/** Each pixel is repeated across, so that enlarging does not blend one frame into the next. */
function layerOf({ width, height, planes }: Picture, [black, white]: number[], repeats: number): Layer {
  const rgba = new Uint8ClampedArray(4 * width * repeats * height).fill(255);
  for (let colour = 0; colour < 3; colour++) {
    const values = planes[colour] ?? planes[0];
    for (let at = 0; at < values.length * repeats; at++)
      rgba[4 * at + colour] = (255 * (values[Math.floor(at / repeats)] - black)) / (white - black);
  }
  return { label: '', width: width * repeats, height, rgba };
}

function drawPictures(sheet: Sheet, series: AlignedSeries, { before, after }: SeriesPreview, top: number): number {
  const [across, down] = series.grid.size.map((length, axis) => length * series.grid.spacing[axis]);
  const height = Math.max(40, Math.round(PANE * Math.min(1.2, down / across)));
  const through = series.along === 'time' ? 'time' : 'the stack';
  const panes = [
    ['Mean before', before.mean, after.mean],
    ['Mean after', after.mean, after.mean],
    [`Cut through ${through}, before`, before.cut, after.cut],
    [`Cut through ${through}, after`, after.cut, after.cut],
  ] as const;
  panes.forEach(([title, picture, windowed], column) => {
    const [x, isCut] = [MARGIN + column * (PANE + GAP), column > 1];
    const width = isCut ? PANE : Math.max(1, Math.min(PANE, Math.round((height * across) / down)));
    const ranges = windowed.planes.flatMap((plane) => quantiles(plane, [0.005, 0.995]));
    const repeats = isCut ? Math.ceil(PANE / picture.width) : 1;
    sheet.text(`(${'abcd'[column]}) ${title}`, x, top + 18, TITLE);
    sheet.picture(
      { x, y: top + 26, width, height },
      layerOf(picture, [Math.min(...ranges), Math.max(...ranges)], repeats),
    );
  });
  return top + 26 + height;
}

function drawPlot(sheet: Sheet, series: AlignedSeries, { title, curves }: Plot, box: Box): void {
  const values = Object.values(curves).flat();
  const high = roundUp(values.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-3));
  const low = values.some((value) => value < 0) ? -high : 0;
  const [left, width, last] = [box.x + PLOT.labels, box.width - PLOT.labels, series.frames.length - 1];
  const xOf = (frame: number): number => left + (width * frame) / last;
  const yOf = (value: number): number => box.y + (box.height * (high - value)) / (high - low);
  sheet.text(title, box.x, box.y - 14, TITLE);
  for (const tick of [low, (low + high) / 2, high]) {
    sheet.rectangle({ x: left, y: yOf(tick) - 0.5, width, height: 1 }, { fill: '#e3e7ec' });
    sheet.text(formatNumber(tick), left - 6, yOf(tick) + 4, { ...SMALL, anchor: 'end' });
  }
  const below = box.y + box.height + 16;
  sheet.text('0', left, below, SMALL);
  sheet.text(nounOf(series), left + width / 2, below, { ...SMALL, anchor: 'middle' });
  sheet.text(String(last), left + width, below, { ...SMALL, anchor: 'end' });
  series.frames.forEach(({ flag }, frame) => {
    if (flag)
      sheet.rectangle({ x: xOf(frame) - 1, y: box.y, width: 2, height: box.height }, { fill: ALARM, opacity: 0.45 });
  });
  Object.entries(curves).forEach(([name, curve], at, all) => {
    const colour = AXIS_COLOURS[name as keyof typeof AXIS_COLOURS] ?? INK;
    const points = curve.map((value, frame) => `${xOf(frame).toFixed(1)},${yOf(value).toFixed(1)}`).join(' ');
    sheet.markup(`<polyline ${attributes({ points, fill: 'none', stroke: colour, 'stroke-width': 1.3 })}/>`);
    if (all.length > 1) sheet.text(name, left + width - 14 * (all.length - at) + 6, box.y - 14, { ...TITLE, colour });
  });
}

export async function seriesOverviewPng(
  series: AlignedSeries,
  preview: SeriesPreview,
  name: string,
  warnings: readonly Warning[],
): Promise<Buffer> {
  const sheet = new Sheet(2 * MARGIN + 4 * (PANE + GAP) - GAP);
  const room = sheet.width - 2 * MARGIN;
  sheet.text(headline(series), MARGIN, MARGIN + 14, { size: 18, colour: INK, bold: true });
  sheet.text(shortened(name, SMALL, room), MARGIN, MARGIN + 34, SMALL);
  let y = drawPictures(sheet, series, preview, MARGIN + 42) + 48;
  plotsOf(series).forEach((plot, column) =>
    drawPlot(sheet, series, plot, { x: MARGIN + column * (PANE + GAP), y, width: PANE - 8, height: PLOT.height }),
  );
  y += PLOT.height + 24;
  const note =
    'The pictures show the array as it is stored, and the cuts follow their middle column. Red lines mark outliers.';
  const paragraphs = [...warnings.map(({ message }) => [`Warning: ${message}`, '#855400']), [note, MUTED_INK]];
  for (const [text, colour] of paragraphs)
    for (const line of wrapped(text, SMALL, room)) sheet.text(line, MARGIN, (y += 16), { ...SMALL, colour });
  sheet.height = y + MARGIN;
  return (await sheet.toPixels(1)).png({ compressionLevel: 1 }).toBuffer();
}
