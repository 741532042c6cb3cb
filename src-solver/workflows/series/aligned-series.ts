// The result of aligning a time series or a stack of sections. Plain data with no kernel, so that the page can import it.
import type { RegistrationOptions } from '../../contract/options.js';
import type { Grid } from '../../image/grid.js';
import type { Affine } from '../../image/matrix.js';
import type { DisplacementField } from '../../transform/transform.js';

export const SERIES_METHODS = ['rigid', 'affine', 'anatomical', 'transport'] as const;
export const STACK_METHODS = ['rigid', 'affine', 'anatomical'] as const;
export const NAMED_TARGETS = ['mean', 'first', 'middle', 'previous'] as const;

/** What the frames are aligned to. A number is a frame. */
export type Target = (typeof NAMED_TARGETS)[number] | number;

/**
 * Why a frame is an outlier. A `poor-match` fits much worse than the frames around it, and keeps its map. The others
 * have no map of their own: they borrow a neighbour's, and have no say in any other frame's.
 */
export type FrameFlag = 'blank' | 'ruined' | 'left-out' | 'poor-match';

/** A frame's map φ, which takes a point of the aligned grid to the matching point of the frame. */
export interface FrameMap {
  /** φ, or its rigid or affine part if it deforms. It is a reflection for a section that lies face down. */
  global: Affine;
  /** Where φ deforms: the key of all of its displacement in the `FieldStore`. */
  field?: string;
  /** From 0 to 1: how much of the reference's detail the aligned frame shows, in any contrast. */
  match: number;
  flag?: FrameFlag;
  /** The user gave this map. */
  byHand?: true;
  unconverged?: true;
  /** The share of the aligned grid where φ folds, if there is any. */
  foldedShare?: number;
  /** Of transport: the key of the displacement that carries the mass of frame `from` here, and its distance in mm. */
  flow?: { from: number; field: string; wasserstein: number };
}

export interface AlignedSeries {
  along: 'time' | 'sections';
  options: RegistrationOptions;
  to: Target;
  /** The frame that stays, or those that were averaged. */
  referenceFrames: number[];
  /** Where the aligned frames lie. Frames in time lie there already. */
  grid: Grid;
  /** Each section's own. */
  grids?: Grid[];
  frames: FrameMap[];
}

/** Keeps the dense fields of a deforming method, which may be too many for the memory. */
export interface FieldStore {
  /** Returns the field's key. `name` is unique within one run. */
  put(name: string, field: DisplacementField): Promise<string>;
  get(key: string): Promise<DisplacementField>;
}

export interface SeriesSettings {
  options: RegistrationOptions;
  /** By default the mean of a series, and the middle section of a stack. */
  to?: Target;
  leftOut?: readonly number[];
  fields: FieldStore;
}

export function fieldsInMemory(held: Map<string, DisplacementField> = new Map()): FieldStore {
  return {
    async put(name, field) {
      const key = held.has(name) ? `${name}-${held.size}` : name;
      held.set(key, field);
      return key;
    },
    get: async (key) => held.get(key)!,
  };
}

/** Such as `flow-0012`. */
export function fieldName(kind: 'displacement' | 'flow', frame: number): string {
  return `${kind}-${String(frame).padStart(4, '0')}`;
}

export function gridOfFrame({ grid, grids }: AlignedSeries, frame: number): Grid {
  return grids?.[frame] ?? grid;
}

export function nounOf({ along }: Pick<AlignedSeries, 'along'>): 'frame' | 'section' {
  return along === 'time' ? 'frame' : 'section';
}

export function hasOwnMap({ flag }: Pick<FrameMap, 'flag'>): boolean {
  return flag === undefined || flag === 'poor-match';
}

/** The frame keeps its place and its map, and is flagged. To keep it out of the other maps too, align again. */
export function withFrameLeftOut(series: AlignedSeries, frame: number): AlignedSeries {
  return { ...series, frames: series.frames.with(frame, { ...series.frames[frame], flag: 'left-out' }) };
}

/** `map` is from a pair whose template is the frame, and whose reference lies on the aligned grid. */
export function withMapByHand(
  series: AlignedSeries,
  frame: number,
  map: Pick<FrameMap, 'global' | 'field' | 'match'>,
): AlignedSeries {
  const { flow } = series.frames[frame];
  return { ...series, frames: series.frames.with(frame, { ...map, byHand: true, ...(flow && { flow }) }) };
}
