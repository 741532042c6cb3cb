// The page's part of a project file. It comes back from disk, so all of it is checked.
import * as v from 'valibot';
import { PLANES } from '../../src-shared/view/slice.js';
import {
  ARROW_PARTS,
  COLOUR_MAP_LABELS,
  COMPARISONS,
  type ColourMapName,
  THRESHOLD_RANGE,
  VIEW_KINDS,
} from '../../src-shared/view/view.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { Affine } from '../../src-solver/image/matrix.js';
import { resolveOptions } from '../../src-solver/methods/schema.js';
import { isAffine } from '../../src-solver/transform/chain.js';
import { allDecisions } from './changes-store.js';
import { SPACES } from './inputs-store.js';
import { useMeasurements } from './measurements-store.js';
import { LAYOUTS, OVERLAY_STYLES, type Pane, useLayout } from './layout-store.js';
import { DEFAULT_LOOK, OVERLAY_ROLES, useLook } from './view-store.js';
import { useRuns } from './runs-store.js';
import { useSettings } from './settings-store.js';

const finite = v.pipe(v.number(), v.finite());
const between = (low: number, high: number): v.GenericSchema<number> =>
  v.pipe(finite, v.minValue(low), v.maxValue(high));
const positive = v.optional(v.pipe(finite, v.gtValue(0)));
const count = v.pipe(between(1, 512), v.integer());
const point = v.pipe(v.array(finite), v.minLength(2), v.maxLength(3));
const space = v.picklist(SPACES);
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

const region = v.object({
  number: finite,
  shape: v.picklist(['rectangle', 'ellipse', 'polygon']),
  space,
  plane,
  points: v.pipe(v.array(point), v.minLength(2)),
  slices: positive,
});

const look = v.object({
  compare: v.picklist(COMPARISONS),
  templateWindow: window,
  referenceWindow: window,
  tiles: count,
  swipe: between(0, 1),
  time: between(0, 1),
  threshold: v.optional(between(...THRESHOLD_RANGE), DEFAULT_LOOK.threshold),
  meshCells: count,
  adaptiveCells: count,
  arrowCount: count,
  arrowGain: positive,
  arrowParts: v.optional(v.picklist(ARROW_PARTS)),
  /** What older projects have in place of `arrowParts`. */
  splitArrows: v.optional(v.boolean()),
  hiddenOverlays: v.optional(v.array(v.picklist(OVERLAY_ROLES)), () => []),
  limits: v.object({ difference: positive, mu: positive, magnitude: positive }),
});

const schema = v.object({
  settings: v.object({
    options: v.pipe(
      v.record(v.string(), v.unknown()),
      v.transform((options) => resolveOptions(options)),
    ),
    guideByLandmarks: v.boolean(),
    startFrom: v.optional(v.string()),
    placement: v.optional(v.custom<Affine>((value) => isAffine(value as Affine))),
  }),
  measurements: v.object({
    regions: v.array(region),
    line: v.optional(v.object({ space, from: point, to: point })),
    landmarks: v.array(v.object({ template: v.optional(point), reference: v.optional(point) })),
  }),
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
  runNumbers: v.record(v.string(), finite),
  decisions: v.optional(v.record(v.string(), v.array(v.nullable(v.picklist(['kept', 'dismissed']))))),
  selectedRun: v.optional(v.string()),
});

export type SavedWorkspace = v.InferOutput<typeof schema>;

export function captureWorkspace(): unknown {
  const { runs, selected } = useRuns.getState();
  return {
    settings: useSettings.getState(),
    measurements: useMeasurements.getState(),
    arrangement: useLayout.getState(),
    look: useLook.getState(),
    runNumbers: Object.fromEntries(runs.map((run) => [run.id, run.number])),
    decisions: allDecisions(),
    selectedRun: selected,
  } satisfies Record<keyof SavedWorkspace, unknown>;
}

/** A sample or a result folder brings no workspace. */
export function parseWorkspace(saved: unknown, fileName: string): SavedWorkspace | undefined {
  if (saved === undefined || saved === null) return undefined;
  const parsed = v.safeParse(schema, saved);
  if (parsed.success) return parsed.output;
  throw new InputError(`${fileName} is damaged: its ${v.getDotPath(parsed.issues[0]) ?? 'workspace'} cannot be read.`);
}
