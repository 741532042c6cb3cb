// How the work was being looked at. A project keeps that too, but changing it is no edit.
import * as v from 'valibot';
import { PLANES } from '../../../src-shared/view/slice.js';
import {
  ARROW_PARTS,
  COLOUR_MAP_LABELS,
  COMPARISONS,
  type ColourMapName,
  THRESHOLD_RANGE,
  VIEW_KINDS,
} from '../../../src-shared/view/view.js';
import { between, finite, positive } from '../document/schemas.js';
import { LAYOUTS, OVERLAY_STYLES, type Pane } from './layout-store.js';
import { DEFAULT_LOOK, OVERLAY_ROLES } from './view-store.js';

const count = v.pipe(between(1, 512), v.integer());
const plane = v.picklist(PLANES);
const window = v.optional(v.object({ low: finite, high: finite }));

const paneKind = v.picklist([...VIEW_KINDS, 'template-mesh', 'reference-mesh']);
const pane = v.object({
  kind: paneKind,
  before: v.optional(paneKind),
  opening: v.optional(v.pipe(between(0, 3), v.integer())),
  overlays: v.optional(v.picklist(OVERLAY_STYLES)),
  plane,
  colourMap: v.picklist(Object.keys(COLOUR_MAP_LABELS) as ColourMapName[]),
  run: v.optional(v.string()),
});
const panes = (length: number): v.GenericSchema<Pane[]> => v.pipe(v.array(pane), v.length(length));

const look = v.object({
  compare: v.picklist(COMPARISONS),
  templateWindow: window,
  referenceWindow: window,
  tiles: count,
  swipe: between(0, 1),
  time: between(0, 1),
  threshold: v.optional(between(...THRESHOLD_RANGE), DEFAULT_LOOK.threshold),
  opacity: v.optional(between(0, 1), DEFAULT_LOOK.opacity),
  meshCells: count,
  adaptiveCells: count,
  arrowCount: count,
  showDoubt: v.optional(v.boolean()),
  arrowGain: v.optional(positive),
  arrowParts: v.optional(v.picklist(ARROW_PARTS)),
  /** What older projects have in place of `arrowParts`. */
  splitArrows: v.optional(v.boolean()),
  hiddenOverlays: v.optional(v.array(v.picklist(OVERLAY_ROLES)), () => []),
  limits: v.object({ difference: v.optional(positive), mu: v.optional(positive), magnitude: v.optional(positive) }),
});

export const SAVED_VIEW = {
  arrangement: v.object({
    layout: v.picklist(LAYOUTS),
    // Older projects have one pane beside the three planes.
    panes: v.object({ one: panes(1), two: panes(2), four: panes(4), planes: v.union([panes(6), panes(4)]) }),
  }),
  look: v.pipe(
    look,
    v.transform(({ splitArrows, arrowParts, ...rest }) => ({
      ...rest,
      arrowParts: arrowParts ?? (splitArrows ? ('split' as const) : ('whole' as const)),
    })),
  ),
};
