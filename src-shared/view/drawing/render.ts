import { InputError } from '../../../src-solver/support/errors.js';
import { drawChange } from './change-view.js';
import { hatched } from '../lines/hatching.js';
import { cautionOf } from '../summary.js';
import { drawCheckerboard, drawOverlay, drawTwoLayers } from './comparison-views.js';
import { drawDifference, drawInput, drawMass, drawMorph, drawTransported, drawWarped } from './image-views.js';
import { drawArrows, drawMagnitude, drawMesh, drawMu } from './map-views.js';
import { gridOf, headerOffset, registrationOf } from '../scene/motion.js';
import { drawNamedMap } from './named-maps.js';
import { rasterOf } from '../sampling/raster.js';
import { type Drawing, type Scene, windowOf } from '../scene/scene.js';
import { paintView } from './paint.js';
import type { SampledView } from '../sampled-view.js';
import { positive, resolveSettings } from '../settings.js';
import { sliceOf } from '../slice.js';
import type { Study } from '../study.js';
import {
  type CommonViewKind,
  type Legend,
  type RenderedView,
  VIEWS,
  type ViewKind,
  type ViewSettings,
  type ViewSpec,
  spaceOf,
} from '../view.js';

type Draw = (scene: Scene) => Drawing;

/** A named map is drawn from its declaration, unless it is listed here. */
const DRAW: Record<CommonViewKind, Draw> & Partial<Record<ViewKind, Draw>> = {
  template: (scene) => drawInput(scene, 'template'),
  reference: (scene) => drawInput(scene, 'reference'),
  'template-mass': (scene) => drawMass(scene, 'template'),
  'reference-mass': (scene) => drawMass(scene, 'reference'),
  warped: drawWarped,
  transported: drawTransported,
  change: drawChange,
  'difference-before': (scene) => drawDifference(scene, 'before'),
  'difference-after': (scene) => drawDifference(scene, 'after'),
  checkerboard: drawCheckerboard,
  swipe: (scene) => drawTwoLayers(scene, 'swipe'),
  overlay: drawOverlay,
  flicker: (scene) => drawTwoLayers(scene, 'flicker'),
  mesh: (scene) => hatched(scene, drawMesh(scene)),
  arrows: (scene) => hatched(scene, drawArrows(scene)),
  magnitude: drawMagnitude,
  mu: drawMu,
  morph: drawMorph,
};

/** The views in which the offset between two headers would swamp what the user looks for. */
const WITHOUT_HEADER_OFFSET: readonly ViewKind[] = ['difference-before', 'arrows', 'magnitude', 'morph'];

/** Every pixel of a morph is a Newton solve. */
const MORPH_PIXELS = 768;

function withOffsetNote(legend: Legend, study: Study, kind: ViewKind, showsMap: boolean): Legend {
  const applies = WITHOUT_HEADER_OFFSET.includes(kind) || (VIEWS[kind].needs === 'both' && !showsMap);
  if (!applies || headerOffset(study).every((value) => value === 0)) return legend;
  return { ...legend, note: legend.note ? `${legend.note}; image centres aligned` : 'Image centres aligned' };
}

function dependsOnMap(study: Study, kind: ViewKind, { compare }: ViewSettings): boolean {
  const { needs, settings } = VIEWS[kind];
  if (needs === 'map') return true;
  return settings.includes('compare') && compare !== 'template' && Boolean(study.registration ?? study.preview);
}

/** One slice of one view. Its cost grows with the slice's pixels, not with the volume's. */
export function sampleView(study: Study, spec: ViewSpec): SampledView {
  const { kind } = spec;
  if (!Object.hasOwn(VIEWS, kind)) throw new InputError(`There is no view "${kind}".`);
  const [space, settings] = [spaceOf(kind), resolveSettings(spec)];
  const showsMap = dependsOnMap(study, kind, settings);
  if (showsMap && !study.preview) registrationOf(study);
  const grid = gridOf(study, space);
  const slice = sliceOf(grid, spec.plane, spec.through?.length === grid.size.length ? spec.through : undefined);
  const maxPixels = positive(spec.maxPixels) ?? (kind === 'morph' ? MORPH_PIXELS : undefined);
  const scene = {
    study,
    settings,
    maxPixels,
    raster: { ...rasterOf(slice, maxPixels, spec.enlarge), draft: spec.draft },
  };
  const { shapes = [], legend, ...samples } = DRAW[kind]?.(scene) ?? drawNamedMap(scene, VIEWS[kind].named!);
  return {
    kind,
    title: VIEWS[kind].label,
    space,
    slice,
    width: scene.raster.width,
    height: scene.raster.height,
    ...samples,
    shapes,
    legend: withOffsetNote(legend, study, kind, showsMap),
    windows: {
      template: study.template && windowOf(study, 'template'),
      reference: study.reference && windowOf(study, 'reference'),
    },
    caution: showsMap && study.registration ? cautionOf(study.registration.report) : undefined,
  };
}

export function renderView(study: Study, spec: ViewSpec): RenderedView {
  return paintView(sampleView(study, spec), spec);
}
