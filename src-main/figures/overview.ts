// One labelled figure of a whole result.
import { chainSentence, massSentence, summaryFacts } from '../../src-shared/view/summary.js';
import { renderView } from '../../src-shared/view/drawing/render.js';
import { ORIENTATION_NOTE } from '../../src-shared/view/slice.js';
import { type RegisteredStudy, lengthUnit } from '../../src-shared/view/study.js';
import { remarksOf, statusOf } from '../../src-shared/view/verdict.js';
import type { RenderedView, ViewKind } from '../../src-shared/view/view.js';
import { presentationOf } from '../../src-solver/methods/catalogue.js';
import { drawGallery } from './change-gallery.js';
import { drawLegend } from './legend.js';
import { shortened, textWidth, wrapped } from './lettering.js';
import { drawPane, fitSlice } from './pane.js';
import { foremostChanges, planeSpecs, resultKind } from './selection.js';
import { ALARM, INK, MUTED_INK, Sheet } from './sheet.js';
import { pairName, sliceName } from './view-files.js';

const MARGIN = 24;
const GAP = 16;
const PANE = { flat: 300, volume: 220 };
/** A pane's height over its width. */
const TALLEST = 1.35;
const CLOSE_UPS = 8;
const TITLE = { size: 13, colour: INK, bold: true };
const TONES = { good: '#14743f', plain: MUTED_INK, doubtful: '#855400', bad: ALARM };
const SMALL = { size: 11.5, colour: MUTED_INK };

function drawHeading(sheet: Sheet, study: RegisteredStudy): number {
  const { report } = study.registration;
  const { text, tone } = statusOf(report);
  sheet.text(text, sheet.width - MARGIN, MARGIN + 14, { size: 14, bold: true, colour: TONES[tone], anchor: 'end' });
  sheet.text(presentationOf(report.method).title, MARGIN, MARGIN + 14, { size: 18, colour: INK, bold: true });
  const subject = { size: 12.5, colour: MUTED_INK };
  sheet.text(shortened(pairName(study), subject, sheet.width - 2 * MARGIN), MARGIN, MARGIN + 34, subject);
  return MARGIN + 46;
}

/** The heading, and under it the close-ups of a result that lists changes. */
function drawTop(sheet: Sheet, study: RegisteredStudy): number {
  const [y, shown] = [drawHeading(sheet, study), foremostChanges(study).slice(0, CLOSE_UPS)];
  if (shown.length === 0) return y;
  return drawGallery(sheet, study, shown, { x: MARGIN, y, width: sheet.width - 2 * MARGIN, columns: CLOSE_UPS }) + 6;
}

/** What is left once the template has moved. */
function leftOverKind({ registration }: RegisteredStudy): ViewKind {
  return registration.change ? 'change' : 'difference-after';
}

function drawFooter(sheet: Sheet, study: RegisteredStudy, top: number): number {
  const { report } = study.registration;
  const { caveat } = presentationOf(report.method);
  const room = sheet.width - 2 * MARGIN;
  sheet.rectangle({ x: MARGIN, y: top, width: room, height: 1 }, { fill: '#d5dae1' });
  let x = MARGIN;
  for (const { label, value } of summaryFacts(report, lengthUnit(study.reference.grid))) {
    sheet.text(label, x, top + 21, SMALL);
    sheet.text(value, x, top + 39, TITLE);
    x += Math.max(textWidth(label, SMALL), textWidth(value, TITLE)) + 36;
  }
  const notes = [
    'The translation leads from the reference to the template; the arrows show matter moving the other way.',
    ...(study.reference.grid.size.length === 3 ? [ORIENTATION_NOTE] : []),
  ];
  const { warnings, note } = remarksOf(report);
  const paragraphs = [
    ...warnings.map(({ message }) => ({ text: `Warning: ${message}`, colour: TONES.doubtful })),
    ...[note?.message, massSentence(report), chainSentence(report), caveat].flatMap((text) =>
      text ? [{ text, colour: MUTED_INK }] : [],
    ),
    { text: notes.join(' '), colour: MUTED_INK },
  ];
  let y = top + 46;
  for (const { text, colour } of paragraphs)
    for (const line of wrapped(text, SMALL, room)) sheet.text(line, MARGIN, (y += 16), { ...SMALL, colour });
  return y;
}

/** Lays views side by side, and returns where they end. */
function drawRow(sheet: Sheet, views: RenderedView[], top: number, pane: number): number {
  const frame = { x: 0, y: 0, width: pane, height: TALLEST * pane };
  const boxes = views.map(({ slice }) => fitSlice(slice, frame));
  boxes.forEach((box, column) => drawPane(sheet, views[column], { ...box, x: MARGIN + column * (pane + GAP), y: top }));
  const height = Math.max(...boxes.map((box) => box.height));
  return top + height;
}

function drawTitles(sheet: Sheet, views: RenderedView[], top: number, pane: number, firstLetter: number): number {
  views.forEach(({ title }, column) =>
    sheet.text(`(${'abcdefgh'[firstLetter + column]}) ${title}`, MARGIN + column * (pane + GAP), top + 18, TITLE),
  );
  return top + 26;
}

function drawLegends(sheet: Sheet, views: RenderedView[], top: number, pane: number): number {
  return Math.max(
    ...views.map(({ legend }, column) => drawLegend(sheet, legend, MARGIN + column * (pane + GAP), top + 7, pane)),
  );
}

function sheetFor(columns: number, pane: number): Sheet {
  return new Sheet(2 * MARGIN + columns * (pane + GAP) - GAP);
}

function flatSheet(study: RegisteredStudy): { sheet: Sheet; bottom: number } {
  const pane = PANE.flat;
  const rows = [
    ['template', 'reference', resultKind(study), 'magnitude'],
    ['difference-before', leftOverKind(study), 'arrows', 'mesh'],
  ] as const;
  const sheet = sheetFor(rows[0].length, pane);
  let y = drawTop(sheet, study);
  rows.forEach((kinds, row) => {
    const views = kinds.map((kind) =>
      renderView(study, { kind, maxPixels: pane, enlarge: true, arrowParts: 'split', arrowCount: 14, meshCells: 28 }),
    );
    y = drawTitles(sheet, views, y, pane, row * kinds.length);
    y = drawLegends(sheet, views, drawRow(sheet, views, y, pane), pane) + 6;
  });
  return { sheet, bottom: y };
}

function volumeSheet(study: RegisteredStudy): { sheet: Sheet; bottom: number } {
  const pane = PANE.volume;
  const kinds = ['template', 'reference', resultKind(study), leftOverKind(study), 'arrows', 'mesh'] as const;
  const settings = { maxPixels: pane, arrowParts: 'split' as const, arrowCount: 11, meshCells: 20 };
  const columns = kinds.map((kind) =>
    planeSpecs(study, kind).map((spec) => renderView(study, { ...spec, ...settings })),
  );
  const rows = columns[0].map((_, row) => columns.map((views) => views[row]));
  const sheet = sheetFor(kinds.length, pane);
  let y = drawTitles(sheet, rows[0], drawTop(sheet, study), pane, 0) - 8;
  for (const views of rows) {
    for (const column of [0, 1])
      sheet.text(sliceName(views[column].slice), MARGIN + column * (pane + GAP), y + 17, SMALL);
    y = drawRow(sheet, views, y + 23, pane);
  }
  // A fold may show in one plane only.
  const fullest = columns.map((views) => views.reduce((a, b) => (b.legend.keys.length > a.legend.keys.length ? b : a)));
  return { sheet, bottom: drawLegends(sheet, fullest, y, pane) };
}

export function overviewSheet(study: RegisteredStudy): Sheet {
  const { sheet, bottom } = study.reference.grid.size.length === 3 ? volumeSheet(study) : flatSheet(study);
  sheet.height = drawFooter(sheet, study, bottom + 10) + MARGIN;
  return sheet;
}

export async function overviewPng(study: RegisteredStudy): Promise<Buffer> {
  const pixels = await overviewSheet(study).toPixels(1);
  return pixels.png({ compressionLevel: 1 }).toBuffer();
}
