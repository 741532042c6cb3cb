// One view as a figure of its own.
import { sampleAnnotated } from '../../src-shared/annotations/annotate.js';
import type { Annotations } from '../../src-shared/annotations/annotations.js';
import { sideBySideNote } from '../../src-shared/view/drawing/comparison-views.js';
import { paintView } from '../../src-shared/view/drawing/paint.js';
import { resolveSettings } from '../../src-shared/view/settings.js';
import { ORIENTATION_NOTE, type Slice } from '../../src-shared/view/slice.js';
import type { Study } from '../../src-shared/view/study.js';
import type { RenderedView, ViewSpec } from '../../src-shared/view/view.js';
import { cropped } from './crop.js';
import { drawLegend } from './legend.js';
import { shortened, wrapped } from './lettering.js';
import { drawPane, fitSlice, swiped } from './pane.js';
import { ALARM, INK, MUTED_INK, Sheet } from './sheet.js';

const MARGIN = 14;
const PICTURE_SIZE = 480;
const NARROWEST = 300;
/** Gives 1524 pixels across a square view: 13 cm at 300 dpi. */
const PRINT_DENSITY = 3;

export function sliceName({ plane, index, count }: Slice): string {
  return `${plane[0].toUpperCase()}${plane.slice(1)} slice ${index + 1} of ${count}`;
}

export function pairName({ template, reference }: Study): string {
  return `${template?.name ?? 'Template'} to ${reference?.name ?? 'reference'}`;
}

function subjectOf(study: Study, { kind }: RenderedView): string {
  if (kind === 'template' || kind === 'reference') return study[kind]?.name ?? '';
  return study.template?.name || study.reference?.name ? pairName(study) : '';
}

/** Several layers stand side by side. With a `columnWidth` it is one pane of a page that states the convention. */
export function viewSheet(whole: RenderedView, subject: string, columnWidth?: number): Sheet {
  const view = cropped(whole);
  const [size, standsAlone] = [columnWidth ?? PICTURE_SIZE, columnWidth === undefined];
  const fitted = fitSlice(view.slice, { x: 0, y: 0, width: size, height: size });
  const picturesWidth = view.layers.length * (fitted.width + MARGIN) - MARGIN;
  const room = Math.max(columnWidth ?? NARROWEST, picturesWidth);
  const sheet = new Sheet(room + 2 * MARGIN);
  const small = { size: 11, colour: MUTED_INK };
  const alarm = { size: 12, colour: ALARM, bold: true };

  let y = MARGIN + 12;
  sheet.text(view.title, MARGIN, y, { size: 15, colour: INK, bold: true });
  if (subject) sheet.text(shortened(subject, small, room), MARGIN, (y += 16), small);
  for (const line of view.caution ? wrapped(view.caution, alarm, room) : []) sheet.text(line, MARGIN, (y += 17), alarm);
  y += 9;
  view.layers.forEach((layer, at) => {
    const x = MARGIN + ((room - picturesWidth) >> 1) + at * (fitted.width + MARGIN);
    drawPane(sheet, { ...view, layers: [layer] }, { ...fitted, x, y });
  });
  y = drawLegend(sheet, view.legend, MARGIN, y + fitted.height + 8, room);
  if (view.overlayLegend?.note) {
    const { keys, note } = view.overlayLegend;
    const isSaid = keys.some(({ label }) => label === note);
    y = drawLegend(sheet, { keys, note: isSaid ? undefined : note }, MARGIN, y + 4, room);
  }
  const statesConvention = standsAlone && view.slice.plane !== 'sagittal';
  const place = statesConvention ? `${sliceName(view.slice)}. ${ORIENTATION_NOTE}` : sliceName(view.slice);
  for (const line of view.slice.letters ? wrapped(place, small, room) : []) {
    sheet.text(line, sheet.width / 2, y + 12, { ...small, anchor: 'middle' });
    y += 15;
  }
  sheet.height = y + MARGIN - 4;
  return sheet;
}

/** What a still picture shows of a view: a swipe at its position, and the two frames of a flicker side by side. */
export function stillView(study: Study, spec: ViewSpec, annotations?: Annotations): RenderedView {
  const view = paintView(sampleAnnotated(study, spec, annotations), spec);
  if (view.kind === 'swipe') return { ...view, layers: [swiped(view.layers, resolveSettings(spec).swipe)] };
  if (view.kind !== 'flicker') return view;
  return { ...view, legend: { ...view.legend, note: sideBySideNote(view.layers) } };
}

export async function renderedPng(view: RenderedView, subject: string = ''): Promise<Buffer> {
  const finest = Math.max(view.layers[0].width, view.layers[0].height);
  const density = Math.min(9, Math.max(PRINT_DENSITY, Math.ceil(finest / PICTURE_SIZE)));
  const pixels = await viewSheet(view, subject).toPixels(density);
  return pixels
    .withDensity(100 * density)
    .png()
    .toBuffer();
}

/** Lines and text stay vectors; the pixels beneath are embedded. */
export function renderedSvg(view: RenderedView, subject: string = ''): Promise<string> {
  return viewSheet(view, subject).toSvg(subject ? `${view.title}: ${subject}` : view.title);
}

export async function viewPng(study: Study, spec: ViewSpec, annotations?: Annotations): Promise<Buffer> {
  const view = stillView(study, spec, annotations);
  return renderedPng(view, subjectOf(study, view));
}

export async function viewSvg(study: Study, spec: ViewSpec, annotations?: Annotations): Promise<string> {
  const view = stillView(study, spec, annotations);
  return renderedSvg(view, subjectOf(study, view));
}
