// One labelled figure of a finding.
import { layOutPlot } from '../../src-shared/cohort/plot-layout.js';
import {
  describePrediction,
  describeRegions,
  describeSample,
  endsOf,
  predictionVerdict,
  questionOf,
} from '../../src-shared/cohort/finding-wording.js';
import type { GroupView } from '../../src-shared/protocol/cohort.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import { ORIENTATION_NOTE, PLANES, finestPlane, worldToPlane } from '../../src-shared/view/slice.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import { FRAMES_ALONG } from '../../src-solver/workflows/morphometry/prediction/along.js';
import { Chart } from '../figures/charts.js';
import { drawLegend } from '../figures/legend.js';
import { type TextStyle, shortened, wrapped } from '../figures/lettering.js';
import { drawPane, fitSlice } from '../figures/pane.js';
import { type Box, INK, MUTED_INK, Sheet, attributes } from '../figures/sheet.js';
import { type Analysis, foremostPoint, plotAt } from './analyse.js';
import { alongView, effectView, regionsView } from './views.js';

const [WIDTH, MARGIN, GAP] = [1200, 24, 16];
const ROOM = WIDTH - 2 * MARGIN;
const LEGEND_WIDTH = 300;
const CHART = { width: 440, height: 320 };
const TITLE = { size: 13, colour: INK, bold: true };
const PLAIN = { size: 12.5, colour: MUTED_INK };
const WARNING = { size: 11.5, colour: '#855400' };
const ACCENT = '#185cc0';

function drawText(sheet: Sheet, text: string, top: number, style: TextStyle): number {
  const [lines, height] = [wrapped(text, style, ROOM), Math.round(1.4 * style.size)];
  lines.forEach((line, at) => sheet.text(line, MARGIN, top + (at + 1) * height, style));
  return top + lines.length * height;
}

/** Views side by side under their titles, with a ring at the marked point. Returns where they end. */
function drawViews(sheet: Sheet, views: GroupView[], area: Omit<Box, 'height'>, marked?: WorldPoint): number {
  const width = Math.floor((area.width + GAP) / views.length) - GAP;
  const bottoms = views.map((view, column) => {
    const x = area.x + column * (width + GAP);
    const box = { ...fitSlice(view.slice, { x, y: 0, width, height: width }), y: area.y + 22 };
    sheet.text(shortened(view.title, TITLE, width), x, area.y + 14, TITLE);
    drawPane(sheet, { ...view, kind: 'reference', space: 'reference', windows: {} }, box);
    if (marked) {
      const [across, down] = worldToPlane(view.slice, marked).map((mm) => (mm * box.width) / view.slice.widthMm);
      sheet.markup(
        `<circle ${attributes({ cx: box.x + across, cy: box.y + down, r: 6, fill: 'none', stroke: '#12c06a', 'stroke-width': 2 })}/>`,
      );
    }
    return box.y + box.height;
  });
  return Math.max(...bottoms);
}

/** Side by side for a picture, and one above the other in three planes for a volume. */
function drawMaps(sheet: Sheet, analysis: Analysis, through: WorldPoint, top: number): number {
  const isVolume = through.length === 3;
  const width = (ROOM - CHART.width) / (isVolume ? 1 : 2) - GAP;
  const maps = [
    { title: 'The effect', viewOf: effectView },
    { title: 'Where it is significant', viewOf: regionsView },
  ];
  return maps.reduce((above, { title, viewOf }, at) => {
    const planes = PLANES.slice(0, isVolume ? 3 : 1);
    const views = planes.map((plane, column) => ({
      ...viewOf(analysis, { plane, through, maxPixels: 512 }),
      title: column === 0 ? title : '',
    }));
    const area = isVolume ? { x: MARGIN, y: above, width } : { x: MARGIN + at * (width + GAP), y: top, width };
    const bottom = drawViews(sheet, views, area, through) + 8;
    return drawLegend(sheet, views[0].legend, area.x + (width - LEGEND_WIDTH) / 2, bottom, LEGEND_WIDTH);
  }, top);
}

function drawPlot(sheet: Sheet, analysis: Analysis, through: WorldPoint, top: number): number {
  const { across, up, points, line, caption } = layOutPlot(plotAt(analysis, through), analysis.finding);
  const x = WIDTH - MARGIN - CHART.width;
  const chart = new Chart(
    across,
    { ...up, title: shortened(up.title, TITLE, CHART.width) },
    { sheet, x, y: top, ...CHART },
  );
  for (const point of points)
    sheet.markup(
      `<circle ${attributes({ cx: chart.x(point.x), cy: chart.y(point.y), r: 3, fill: ACCENT, 'fill-opacity': 0.6 })}/>`,
    );
  const ends = line.map((end) => [chart.x(end.x), chart.y(end.y)]).join(' ');
  sheet.markup(`<polyline ${attributes({ points: ends, stroke: INK, 'stroke-width': 1.5 })}/>`);
  const place = `At the ring (${through.map((along) => formatNumber(along)).join(', ')}): ${caption}. The voxel was chosen for its large t, which flatters its effect.`;
  const lines = wrapped(place, PLAIN, CHART.width - 14);
  lines.forEach((text, at) => sheet.text(text, x + 14, top + CHART.height + 16 * (at + 1), PLAIN));
  return top + CHART.height + 16 * lines.length;
}

function drawPrediction(sheet: Sheet, analysis: Analysis, through: WorldPoint, top: number): number {
  const { finding, anatomy } = analysis;
  if (!finding.prediction) return top;
  const choice = { plane: finestPlane(anatomy.image.grid), through, maxPixels: 512 };
  const scores = describePrediction(finding.prediction).map((row) => `${row.join(': ')}.`);
  let y = drawText(sheet, `From ${endsOf(finding.test).join(' to ')}`, top + 8, { ...TITLE, size: 15 });
  for (const text of [predictionVerdict(finding.prediction, finding), scores.join(' ')])
    y = drawText(sheet, text, y, PLAIN);
  const views = FRAMES_ALONG.map((deviations) => alongView(analysis, deviations, choice));
  return drawViews(sheet, views, { x: MARGIN, y: y + 10, width: ROOM });
}

/** @param standsAlone Whether it needs its own heading and warnings. */
export function findingSheet(analysis: Analysis, standsAlone: boolean = true): Sheet {
  const { finding } = analysis;
  const [sheet, through] = [new Sheet(WIDTH), foremostPoint(analysis)];
  let y = 0;
  if (standsAlone) {
    y = drawText(sheet, questionOf(finding), MARGIN - 10, { ...TITLE, size: 18 });
    y = drawText(sheet, `${describeSample(finding)}. ${describeRegions(finding)}`, y + 2, PLAIN) + 16;
  }
  y = Math.max(drawMaps(sheet, analysis, through, y), drawPlot(sheet, analysis, through, y));
  y = drawPrediction(sheet, analysis, through, y) + 4;
  for (const note of standsAlone ? finding.notes : []) y = drawText(sheet, note, y, PLAIN);
  if (through.length === 3) y = drawText(sheet, ORIENTATION_NOTE, y, PLAIN);
  for (const { message } of standsAlone ? finding.warnings : []) y = drawText(sheet, `Warning: ${message}`, y, WARNING);
  sheet.height = Math.ceil(y) + MARGIN;
  return sheet;
}
