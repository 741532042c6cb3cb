import { InputError } from '../../../src-solver/support/errors.js';
import { drawChange } from './change-view.js';
import { hatched } from '../lines/hatching.js';
import { cautionOf } from '../summary.js';
import { drawCheckerboard, drawOverlay, drawTwoLayers } from './comparison-views.js';
import { drawDifference, drawInput, drawMorph, drawTransported, drawWarped } from './image-views.js';
import { drawArrows, drawMagnitude, drawMesh, drawMu } from './map-views.js';
import { gridOf, headerOffset, registrationOf } from '../scene/motion.js';
import { drawNamedMap } from './named-maps.js';
import { rasterOf } from '../sampling/raster.js';
import { type Drawing, type Scene, windowOf } from '../scene/scene.js';
import { sliceOf } from '../slice.js';
import type { Study } from '../study.js';
import {
  type CommonViewKind,
  DEFAULT_VIEW_SETTINGS,
  type Legend,
  type RenderedView,
  THRESHOLD_RANGE,
  VIEWS,
  type ViewKind,
  type ViewSettings,
  type ViewSpec,
  type Window,
  spaceOf,
} from '../view.js';

type Draw = (scene: Scene) => Drawing;

/** A named map is drawn from its declaration, unless it is listed here. */
const DRAW: Record<CommonViewKind, Draw> & Partial<Record<ViewKind, Draw>> = {
  template: (scene) => drawInput(scene, 'template'),
  reference: (scene) => drawInput(scene, 'reference'),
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

function within(value: number | undefined, low: number, high: number, otherwise: number): number {
  return value !== undefined && Number.isFinite(value) ? Math.min(high, Math.max(low, value)) : otherwise;
}

function positive(value: number | undefined): number | undefined {
  return value !== undefined && value > 0 && Number.isFinite(value) ? value : undefined;
}

function usable(window: Window | undefined): Window | undefined {
  return window && positive(window.high - window.low) ? window : undefined;
}

/** Settings also come from project files, so those that make no sense give way to the nearest that does. */
export function resolveSettings(given: Partial<ViewSettings>): ViewSettings {
  const usual = DEFAULT_VIEW_SETTINGS;
  return {
    colourMap: given.colourMap ?? usual.colourMap,
    compare: given.compare ?? usual.compare,
    arrowParts: given.arrowParts ?? usual.arrowParts,
    colourBlindSafe: given.colourBlindSafe ?? usual.colourBlindSafe,
    templateWindow: usable(given.templateWindow),
    referenceWindow: usable(given.referenceWindow),
    tiles: within(given.tiles, 2, 256, usual.tiles),
    swipe: within(given.swipe, 0, 1, usual.swipe),
    meshCells: within(given.meshCells, 1, 256, usual.meshCells),
    arrowCount: within(given.arrowCount, 1, 128, usual.arrowCount),
    time: within(given.time, 0, 1, usual.time),
    threshold: within(given.threshold, ...THRESHOLD_RANGE, usual.threshold),
    arrowGain: positive(given.arrowGain),
    limit: positive(given.limit),
  };
}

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
export function renderView(study: Study, spec: ViewSpec): RenderedView {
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
  const { layers, shapes = [], legend } = DRAW[kind]?.(scene) ?? drawNamedMap(scene, VIEWS[kind].named!);
  return {
    kind,
    title: VIEWS[kind].label,
    space,
    slice,
    layers,
    shapes,
    legend: withOffsetNote(legend, study, kind, showsMap),
    windows: {
      template: study.template && windowOf(scene, 'template'),
      reference: study.reference && windowOf(scene, 'reference'),
    },
    caution: showsMap && study.registration ? cautionOf(study.registration.report) : undefined,
  };
}
