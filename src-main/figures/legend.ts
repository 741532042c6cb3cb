import type { ColourScale, Legend } from '../../src-shared/view/view.js';
import { shortened, textWidth, wrapped } from './lettering.js';
import { INK, MUTED_INK, type Sheet, attributes } from './sheet.js';

const LABEL = { size: 11, colour: INK };
const NOTE = { size: 11, colour: MUTED_INK };
const LINE = 15;
const BAR_HEIGHT = 8;

function drawScale(sheet: Sheet, scale: ColourScale, x: number, y: number, width: number): number {
  const id = `scale-${x}-${y}`;
  const stops = scale.colours.map(
    (colour, at) => `<stop ${attributes({ offset: at / (scale.colours.length - 1), 'stop-color': colour })}/>`,
  );
  sheet.markup(`<linearGradient id="${id}">${stops.join('')}</linearGradient>`);
  const bar = { x: x + 0.5, y: y + 0.5, width: width - 1, height: BAR_HEIGHT };
  sheet.rectangle(bar, { fill: `url(#${id})`, stroke: MUTED_INK, 'stroke-width': 0.6 });
  for (const { at, label } of scale.ticks) {
    const anchor = at === 0 ? 'start' : at === 1 ? 'end' : 'middle';
    const text =
      at === 0 && scale.ends
        ? `${label} ${scale.ends[0]}`
        : at === 1 && scale.ends
          ? `${scale.ends[1]} ${label}`
          : label;
    sheet.rectangle({ x: x + at * (width - 1), y: y + BAR_HEIGHT, width: 1, height: 3.5 }, { fill: MUTED_INK });
    sheet.text(text, x + at * width, y + BAR_HEIGHT + LINE, { ...NOTE, anchor });
  }
  const baseline = y + BAR_HEIGHT + 2 * LINE;
  sheet.text(shortened(scale.title, LABEL, width), x + width / 2, baseline, { ...LABEL, anchor: 'middle' });
  return baseline + 4;
}

function drawKeys(sheet: Sheet, keys: Legend['keys'], x: number, y: number, width: number): number {
  const widths = keys.map(({ label }) => 15 + textWidth(label, LABEL));
  const total = widths.reduce((sum, each) => sum + each + 14, -14);
  let [left, top] = [x + Math.max(0, (width - total) / 2), y];
  keys.forEach(({ colour, label }, at) => {
    if (left > x && left + widths[at] > x + width + 1) [left, top] = [x, top + LINE];
    sheet.rectangle(
      { x: left, y: top + 1, width: 10, height: 10 },
      { fill: colour, stroke: MUTED_INK, 'stroke-width': 0.5, rx: 2 },
    );
    sheet.text(label, left + 15, top + 10, LABEL);
    left += widths[at] + 14;
  });
  return top + LINE;
}

/** Draws downwards from `y`, and returns where it ends. */
export function drawLegend(sheet: Sheet, { scale, keys, note }: Legend, x: number, y: number, width: number): number {
  let bottom = y;
  if (scale) bottom = drawScale(sheet, scale, x, bottom, width);
  if (keys.length > 0) bottom = drawKeys(sheet, keys, x, bottom, width);
  for (const line of note ? wrapped(note, NOTE, width) : []) {
    sheet.text(line, x + width / 2, bottom + 11, { ...NOTE, anchor: 'middle' });
    bottom += LINE;
  }
  return bottom;
}
