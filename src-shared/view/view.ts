// What a pane asks for and what it gets, as plain data.
import type { WorldPoint } from '../../src-solver/image/grid.js';
import type { NamedMap } from '../../src-solver/contract/maps.js';
import { METHOD_MAPS } from '../../src-solver/methods/catalogue.js';
import { CHANGE } from '../../src-solver/methods/transport/description.js';
import type { MapName } from '../../src-solver/contract/registration.js';
import type { Plane, PlanePoint, Slice } from './slice.js';
import type { Space } from './study.js';

export type ColourMapName = 'grey' | 'inverted' | 'hot' | 'viridis' | 'magma';

/** `mu` runs from blue through white to red, as in the thesis; `difference` from blue through black to orange. */
export type PaletteName = ColourMapName | 'mu' | 'difference';

export const COLOUR_MAP_LABELS: Record<ColourMapName, string> = {
  grey: 'Grey',
  inverted: 'Inverted grey',
  hot: 'Hot',
  viridis: 'Viridis',
  magma: 'Magma',
};

/** The values at the two ends of a colour scale: level ∓ width / 2. */
export interface Window {
  low: number;
  high: number;
}

/**
 * Which part of the motion arrows show. `split` draws the global part and then the non-rigid part. `auto` is `non-rigid`
 * where the global part would hide it, and otherwise `whole`.
 */
export const ARROW_PARTS = ['auto', 'whole', 'non-rigid', 'split'] as const;

/**
 * What is set against the reference. `result` is transported where there is one, else warped, and `auto` is warped. If
 * the method `compares` two maps of its own, both mean those two. Without a map, all mean the template.
 */
export const COMPARISONS = ['auto', 'result', 'warped', 'template'] as const;

/** Each view reads only the settings that `VIEWS` lists for it. */
export interface ViewSettings {
  colourMap: ColourMapName;
  /** Automatic when absent. `warped` shares the template's; `transported` and the morph of a transport, the reference's. */
  templateWindow?: Window;
  referenceWindow?: Window;
  compare: (typeof COMPARISONS)[number];
  /** Checkerboard tiles along the longer side. */
  tiles: number;
  /** The share of the width, from the left, that shows the moving image. */
  swipe: number;
  /** Mesh cells along the longer side. */
  meshCells: number;
  /** Arrows along the longer side. */
  arrowCount: number;
  arrowParts: (typeof ARROW_PARTS)[number];
  /** Drawn length over true length. Automatic when absent. */
  arrowGain?: number;
  colourBlindSafe: boolean;
  /** Whether the places in doubt are hatched. When absent they are, unless the map is a transport. */
  showDoubt?: boolean;
  /** The end of the colour scale of a difference, of μ or of the magnitude. Automatic when absent. */
  limit?: number;
  /** The morph's position: 0 is the template and 1 the reference. */
  time: number;
  /** Gain and loss are coloured from this many standard deviations of their noise. */
  threshold: number;
  /** Of filled labels and masks, on any view. */
  opacity: number;
}

export const THRESHOLD_RANGE = [1, 12] as const;

export const DEFAULT_VIEW_SETTINGS: ViewSettings = {
  colourMap: 'grey',
  compare: 'result',
  tiles: 8,
  swipe: 0.5,
  meshCells: 32,
  arrowCount: 20,
  arrowParts: 'whole',
  colourBlindSafe: false,
  time: 0.5,
  threshold: 4,
  opacity: 0.33,
};

/** The views that every result has. */
export type CommonViewKind =
  | 'template'
  | 'reference'
  | 'template-mass'
  | 'reference-mass'
  | 'warped'
  | 'difference-before'
  | 'difference-after'
  | 'checkerboard'
  | 'swipe'
  | 'overlay'
  | 'flicker'
  | 'mesh'
  | 'arrows'
  | 'magnitude'
  | 'mu'
  | 'morph';

export type ViewKind = CommonViewKind | MapName;

export interface ViewInfo {
  label: string;
  /** `map` is any registration. */
  needs: 'template' | 'reference' | 'both' | 'map';
  /** Set if only the results that hold this map have the view. */
  named?: NamedMap;
  settings: readonly (keyof ViewSettings)[];
}

const WINDOWS = ['templateWindow', 'referenceWindow'] as const;

function viewOfMap(named: NamedMap): ViewInfo {
  const window = named.unit === 'template' ? 'templateWindow' : 'referenceWindow';
  const settings = named.scale === 'intensity' ? (['colourMap', window] as const) : (['limit'] as const);
  return { label: named.label, needs: 'map', named, settings };
}

export const VIEWS: Record<ViewKind, ViewInfo> = {
  template: { label: 'Template', needs: 'template', settings: ['colourMap', 'templateWindow'] },
  reference: { label: 'Reference', needs: 'reference', settings: ['colourMap', 'referenceWindow'] },
  warped: { label: 'Warped', needs: 'map', settings: ['colourMap', 'templateWindow'] },
  ...(Object.fromEntries(METHOD_MAPS.map((map) => [map.name, viewOfMap(map)])) as Record<MapName, ViewInfo>),
  change: { ...viewOfMap(CHANGE), settings: ['threshold', 'referenceWindow'] },
  'difference-before': { label: 'Difference before', needs: 'both', settings: ['limit'] },
  'difference-after': { label: 'Difference after', needs: 'map', settings: ['limit'] },
  checkerboard: { label: 'Checkerboard', needs: 'both', settings: ['compare', 'tiles', 'colourMap', ...WINDOWS] },
  swipe: { label: 'Swipe', needs: 'both', settings: ['compare', 'swipe', 'colourMap', ...WINDOWS] },
  overlay: { label: 'Two-colour overlay', needs: 'both', settings: ['compare', ...WINDOWS] },
  flicker: { label: 'Flicker', needs: 'both', settings: ['compare', 'colourMap', ...WINDOWS] },
  mesh: { label: 'Deformed mesh', needs: 'map', settings: ['meshCells', 'showDoubt', 'limit'] },
  arrows: {
    label: 'Displacement arrows',
    needs: 'map',
    settings: ['arrowCount', 'arrowParts', 'arrowGain', 'colourBlindSafe', 'showDoubt', 'referenceWindow'],
  },
  magnitude: { label: 'Displacement magnitude', needs: 'map', settings: ['limit'] },
  mu: { label: 'Jacobian (morphing magnitude μ)', needs: 'map', settings: ['limit'] },
  'template-mass': { label: 'Mass of template', needs: 'template', settings: ['colourMap'] },
  'reference-mass': { label: 'Mass of reference', needs: 'reference', settings: ['colourMap'] },
  morph: { label: 'Morph', needs: 'map', settings: ['time', 'colourMap', ...WINDOWS] },
};

export const VIEW_KINDS = Object.keys(VIEWS) as ViewKind[];

/** Only the template is shown on its own grid. */
export function spaceOf(kind: ViewKind): Space {
  return kind === 'template' || kind === 'template-mass' ? 'template' : 'reference';
}

export interface ViewSpec extends Partial<ViewSettings> {
  kind: ViewKind;
  /** Axial by default; ignored in 2D. */
  plane?: Plane;
  /** A point on the slice, in the space that `spaceOf` gives. The middle slice by default. */
  through?: WorldPoint;
  /** The most pixels along a side of a layer, for thumbnails and playback. By default one for each voxel, but fewer in a large morph. */
  maxPixels?: number;
  /** Reach `maxPixels` even where that makes pixels smaller than voxels. */
  enlarge?: boolean;
  /** Takes one sample for each pixel, even where that aliases. For pictures that are soon replaced. */
  draft?: boolean;
}

/** Opaque pixels, row by row from the top left, that cover the whole slice. */
export interface Layer {
  label: string;
  width: number;
  height: number;
  rgba: Uint8ClampedArray<ArrayBuffer>;
}

/** Lines to draw over the layers, in order, clipped to the slice. */
export interface Shape {
  role:
    | ('mesh' | 'doubt' | 'boundary' | 'arrows' | 'global-arrows' | 'non-rigid-arrows' | 'subject-arrows')
    | `${Space}-${'labels' | 'mask' | 'threshold'}`
    | ('region' | 'line' | 'landmark' | 'change' | 'mark-edge');
  /** SVG path data in `PlanePoint`s, fit for `Path2D`. An arrow is `M tail L head`, then `M barb L head L barb`. */
  path: string;
  colour: string;
  /** In screen pixels, whatever the zoom. Caps and joins are round. */
  width: number;
  /** The opacity with which its colour fills it, if it does. */
  fill?: number;
  /** Of its line; 1 by default. */
  opacity?: number;
  dashed?: boolean;
  /** What it is, for the pointer that rests on it. */
  title?: string;
}

/** A dash and a gap, in screen pixels. */
export const DASHES = [3, 3];

/** A part of a slice, in `PlanePoint` coordinates. */
export interface PlaneBox {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** A mark's name, which stands just above and to the right of a point. */
export interface Caption {
  text: string;
  at: PlanePoint;
  colour: string;
}

export interface ColourScale {
  /** What is shown, with its unit. */
  title: string;
  low: number;
  high: number;
  /** CSS colours, evenly spaced from low to high. */
  colours: string[];
  /** `at` runs from 0 (low) to 1 (high). */
  ticks: { at: number; label: string }[];
  /** What the two ends mean, such as outflow and inflow. */
  ends?: readonly [string, string];
}

export interface Legend {
  scale?: ColourScale;
  keys: { colour: string; label: string }[];
  /** A short remark, such as the arrows' gain. */
  note?: string;
}

export interface RenderedView {
  kind: ViewKind;
  title: string;
  space: Space;
  slice: Slice;
  /** One, but for swipe and flicker: the moving image and then the reference, for the page to clip or alternate. */
  layers: Layer[];
  shapes: Shape[];
  captions?: Caption[];
  /** The part that a figure shows, if not all. */
  crop?: PlaneBox;
  legend: Legend;
  /** What the labels and masks over it are. */
  overlayLegend?: Legend;
  /** The windows in use, automatic or not: where a window/level drag starts. */
  windows: Partial<Record<Space, Window>>;
  /** To be shown on the picture: that the solve did not converge, or that the map folds. */
  caution?: string;
}
