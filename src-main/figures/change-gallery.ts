// Close-ups of a result's changes: a column for each, with before, after, and gain and loss.
import { annotate } from '../../src-shared/annotations/annotate.js';
import { fieldAround } from '../../src-shared/view/drawing/change-view.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import { renderView } from '../../src-shared/view/drawing/render.js';
import { finestPlane, worldToPlane } from '../../src-shared/view/slice.js';
import { type RegisteredStudy, lengthUnit } from '../../src-shared/view/study.js';
import type { RenderedView, ViewKind } from '../../src-shared/view/view.js';
import { changeWords, shownSize, sizeUnit } from '../../src-solver/methods/change/changes.js';
import { cropped } from './crop.js';
import { drawLegend } from './legend.js';
import { drawPane, fitSlice } from './pane.js';
import { foremostChanges } from './selection.js';
import { INK, MUTED_INK, Sheet } from './sheet.js';
import { sliceName } from './view-files.js';

const ROWS: [ViewKind, string][] = [
  ['warped', 'Before'],
  ['reference', 'After'],
  ['change', 'Change'],
];
const GAP = 6;
/** The room for the names of the rows. */
const MARGIN = 56;
const TITLE = { size: 12, colour: INK, bold: true };
const SMALL = { size: 11, colour: MUTED_INK };
/** In the report: the close-ups in one picture, and the most in all. */
const [PER_PICTURE, MOST_REPORTED] = [5, 20];

function closeUp(study: RegisteredStudy, index: number, kind: ViewKind): RenderedView {
  const change = study.registration.report.changes![index];
  const view = renderView(study, { kind, plane: finestPlane(study.reference.grid), through: change.peak });
  const { widthMm, heightMm } = view.slice;
  const side = Math.min(fieldAround(change, view.slice), widthMm, heightMm);
  const [left, top] = worldToPlane(view.slice, change.peak).map((middle, axis) =>
    Math.max(0, Math.min(middle - side / 2, [widthMm, heightMm][axis] - side)),
  );
  const marked = annotate(study, view, { changes: [index], crop: { left, top, width: side, height: side } });
  return { ...cropped(marked), captions: [] };
}

/** Draws downwards from `y` in so many columns, and returns where it ends. */
export function drawGallery(
  sheet: Sheet,
  study: RegisteredStudy,
  indices: readonly number[],
  { x, y, width, columns }: { x: number; y: number; width: number; columns: number },
): number {
  const { report } = study.registration;
  const unit = sizeUnit(report, lengthUnit(study.reference.grid));
  const pitch = Math.floor((width - MARGIN + GAP) / columns);
  const side = pitch - GAP;
  const closeUps = indices.map((index) => ROWS.map(([kind]) => closeUp(study, index, kind)));
  const top = y + (closeUps[0][0].slice.letters ? 52 : 38);
  ROWS.forEach(([, name], row) => sheet.text(name, x, top + row * pitch + side / 2 + 4, TITLE));
  closeUps.forEach((views, column) => {
    const [change, left] = [report.changes![indices[column]], x + MARGIN + column * pitch];
    const size = `${formatNumber(shownSize(change.size, report), 2)} ${unit}`;
    sheet.text(`${indices[column] + 1}: ${size}${change.decision ? ', kept' : ''}`, left, y + 17, TITLE);
    sheet.text(changeWords(change), left, y + 32, { ...SMALL, colour: INK });
    if (views[0].slice.letters) sheet.text(sliceName(views[0].slice), left, y + 46, SMALL);
    views.forEach((view, row) => {
      const slice = row === 0 ? view.slice : { ...view.slice, letters: undefined };
      drawPane(
        sheet,
        { ...view, slice },
        fitSlice(slice, { x: left, y: top + row * pitch, width: side, height: side }),
      );
    });
  });
  const legendWidth = Math.max(side, indices.length * pitch - GAP);
  return drawLegend(sheet, closeUps[0].at(-1)!.legend, x + MARGIN, top + ROWS.length * pitch + 2, legendWidth);
}

/** None for a result that lists no changes. */
export function gallerySheets(study: RegisteredStudy, width: number): Sheet[] {
  const indices = foremostChanges(study).slice(0, MOST_REPORTED);
  return Array.from({ length: Math.ceil(indices.length / PER_PICTURE) }, (_, at) => {
    const [sheet, shown] = [new Sheet(width), indices.slice(at * PER_PICTURE, (at + 1) * PER_PICTURE)];
    sheet.height = drawGallery(sheet, study, shown, { x: 8, y: 0, width: width - 16, columns: PER_PICTURE }) + 8;
    return sheet;
  });
}
