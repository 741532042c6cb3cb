// Label images and masks over a view. The template's follow the template wherever the view has moved it.
import { areTooScattered, labelFinder, labelTitle } from '../../src-solver/image/labels.js';
import { pathData } from '../view/lines/paths.js';
import { derived } from '../view/sampling/batches.js';
import { rasterOf, sampleRaster } from '../view/sampling/raster.js';
import { type Sampler, nearestSampler } from '../view/sampling/sampling.js';
import type { PlanePoint, Slice } from '../view/slice.js';
import { unregistered, warped, warpedPartWay } from '../view/scene/sources.js';
import type { ViewOutline } from '../view/sampled-view.js';
import type { Study } from '../view/study.js';
import { type Legend, type Shape, VIEWS, type ViewSettings } from '../view/view.js';
import type { Annotations, Overlay } from './annotations.js';
import { MASK_COLOURS, labelColour } from './label-colours.js';
import { labelOutlines } from './outlines.js';

const SPACE_NAMES = { template: 'Template', reference: 'Reference' };
const THRESHOLD_COLOUR = '#ffb020';
/** In screen pixels. The edge of a fill is finer than an outline that stands alone. */
const LINE_WIDTHS = { outline: 1.1, edge: 0.6 };
/** The most pixels along a side of the slice that outlines are traced on. */
const MOST_PIXELS = 1024;
/** The most labels that a legend lists. */
const MOST_KEYS = 12;

interface Placed extends Overlay {
  sampler: Sampler;
  /** How it came onto a slice of the other image. */
  moved?: 'carried' | 'unmoved';
}

function samplerOf({ kind, image, range }: Overlay): Sampler {
  return derived([nearestSampler(image, NaN)], (values, count) => {
    for (let n = 0; n < count; n++) {
      if (kind === 'labels') values[n] ||= 0;
      else values[n] = Number(range ? values[n] >= range.low && values[n] <= range.high : Boolean(values[n]));
    }
  });
}

/** Nothing, where the overlay has no place in the view. */
function place(study: Study, view: ViewOutline, settings: ViewSettings, overlay: Overlay): Placed | undefined {
  const sampler = samplerOf(overlay);
  if (overlay.space === view.space) return { ...overlay, sampler };
  if (overlay.space === 'reference' || overlay.kind === 'threshold') return undefined;
  const { needs, settings: read } = VIEWS[view.kind];
  const hasMap = Boolean(study.registration ?? study.preview);
  if (needs === 'both' && !(hasMap && read.includes('compare') && settings.compare !== 'template'))
    return { ...overlay, sampler: unregistered(study, sampler), moved: 'unmoved' };
  if (!hasMap) return undefined;
  const carried = view.kind === 'morph' ? warpedPartWay(study, settings.time, sampler) : warped(study, sampler);
  return { ...overlay, sampler: carried, moved: 'carried' };
}

/** The path of each value on the slice, or nothing if the values cannot be labels. */
function pathsOf(slice: Slice, { sampler, moved }: Placed, mostPixels: number): Map<number, string> | undefined {
  const raster = rasterOf(slice, mostPixels);
  const values = sampleRaster(raster, sampler);
  if (!values.every(Number.isInteger)) return undefined;
  const outlines = labelOutlines({ ...raster, values }, moved !== undefined);
  if (areTooScattered(values, outlines.size)) return undefined;
  const [across, down] = [slice.widthMm / raster.width, slice.heightMm / raster.height];
  const closed = (loop: PlanePoint[]): string => `${pathData(slice, [loop.map(([x, y]) => [x * across, y * down])])}Z`;
  return new Map(Array.from(outlines, ([value, loops]) => [value, loops.map(closed).join('')]));
}

function describe({ kind, space, moved }: Placed): string {
  const name = kind === 'threshold' ? 'Within the threshold' : `${SPACE_NAMES[space]} ${kind}`;
  return moved ? `${name}, ${moved}` : name;
}

/** Short enough for one line of a small pane, such as "Reference labels; carried template’s dashed". */
function noteOn(placed: readonly Placed[]): string {
  const kindsOf = (overlays: readonly Placed[]): string => overlays.map(({ kind }) => kind).join(' and ');
  const [own, moved] = [placed.filter((each) => !each.moved), placed.filter((each) => each.moved)];
  if (moved.length === 0) return own.length > 0 ? `${SPACE_NAMES[own[0].space]} ${kindsOf(own)}` : '';
  if (own.length === 0) return `Template ${kindsOf(moved)}, ${moved[0].moved}`;
  const others = kindsOf(moved) === kindsOf(own) ? 'template’s' : `template ${kindsOf(moved)}`;
  return `Reference ${kindsOf(own)}; ${moved[0].moved} ${others} dashed`;
}

export function drawOverlays(
  study: Study,
  view: ViewOutline,
  settings: ViewSettings,
  { overlays = [], filled = false }: Annotations,
  mostPixels: number = MOST_PIXELS,
): { shapes: Shape[]; legend: Legend } {
  const placed = overlays
    .flatMap((overlay) => place(study, view, settings, overlay) ?? [])
    .sort((a, b) => Number(Boolean(a.moved)) - Number(Boolean(b.moved)));
  const referenceLabels = overlays.find(({ kind, space }) => kind === 'labels' && space === 'reference')?.image.labels;
  const shapes: Shape[] = [];
  const keys = new Map<string, string>();
  const refused: Placed[] = [];
  for (const overlay of placed) {
    const { kind, space, image, moved } = overlay;
    const paths = pathsOf(view.slice, overlay, mostPixels);
    if (!paths) refused.push(overlay);
    // Two fills would mix into a colour of neither, so what is compared with a fill stays an outline.
    const isFilled = filled && !(moved && placed.some((other) => other.kind === kind && !other.moved));
    const look = { width: LINE_WIDTHS[isFilled ? 'edge' : 'outline'], fill: isFilled ? settings.opacity : undefined };
    const labelOf = labelFinder(image.labels);
    for (const [value, path] of [...(paths ?? [])].sort(([a], [b]) => a - b)) {
      const label = kind === 'labels' ? labelOf(value) : undefined;
      const name = label && labelTitle({ label: label.id, name: label.name });
      const colour = label
        ? labelColour(label, referenceLabels)
        : kind === 'mask'
          ? MASK_COLOURS[space]
          : THRESHOLD_COLOUR;
      const title = name ? `${describe(overlay)}: ${name}` : describe(overlay);
      shapes.push({ role: `${space}-${kind}`, path, colour, ...look, dashed: moved !== undefined, title });
      if (!keys.has(colour)) keys.set(colour, name ?? describe({ ...overlay, moved: undefined }));
    }
  }
  const notes = [
    noteOn(placed.filter((overlay) => !refused.includes(overlay))),
    ...refused.map(({ image }) => `${image.name ?? 'The file'} is not a label image`),
  ];
  const listed = keys.size <= MOST_KEYS ? Array.from(keys, ([colour, label]) => ({ colour, label })) : [];
  return { shapes, legend: { keys: listed, note: notes.filter(Boolean).join(' · ') || undefined } };
}
