import { sampleView } from '../view/drawing/render.js';
import type { SampledView, ViewOutline } from '../view/sampled-view.js';
import { resolveSettings } from '../view/settings.js';
import type { Study } from '../view/study.js';
import type { ViewSpec } from '../view/view.js';
import type { Annotations } from './annotations.js';
import { drawMarks } from './marks.js';
import { drawOverlays } from './overlays.js';

/** Puts overlays beneath a view's own lines, and marks above them. `settings` are those that the view was drawn with. */
export function annotate<View extends ViewOutline>(
  study: Study,
  view: View,
  annotations: Annotations | undefined,
  settings: Partial<ViewSpec> = {},
): View {
  if (!annotations) return view;
  const overlays = drawOverlays(
    study,
    view,
    resolveSettings(settings),
    annotations,
    settings.draft ? settings.maxPixels : undefined,
  );
  const { shapes, captions } = drawMarks(study, view, annotations);
  return {
    ...view,
    shapes: [...overlays.shapes, ...view.shapes, ...shapes],
    captions,
    crop: annotations.crop,
    overlayLegend: overlays.legend,
  };
}

/** What a pane holds, and what its saved figure is painted from. */
export function sampleAnnotated(study: Study, spec: ViewSpec, annotations?: Annotations): SampledView {
  return annotate(study, sampleView(study, spec), annotations, spec);
}
