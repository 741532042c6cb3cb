import { resolveSettings } from '../view/drawing/render.js';
import type { Study } from '../view/study.js';
import type { RenderedView, ViewSettings } from '../view/view.js';
import type { Annotations } from './annotations.js';
import { drawMarks } from './marks.js';
import { drawOverlays } from './overlays.js';

/** Puts overlays beneath a view's own lines, and marks above them. `settings` are those that the view was drawn with. */
export function annotate(
  study: Study,
  view: RenderedView,
  annotations: Annotations | undefined,
  settings: Partial<ViewSettings> = {},
): RenderedView {
  if (!annotations) return view;
  const overlays = drawOverlays(study, view, resolveSettings(settings), annotations);
  const { shapes, captions } = drawMarks(study, view, annotations);
  return {
    ...view,
    shapes: [...overlays.shapes, ...view.shapes, ...shapes],
    captions,
    crop: annotations.crop,
    overlayLegend: overlays.legend,
  };
}
