import { create } from 'zustand';
import type { MaskEdit, Stroke, ValueRange } from '../../src-shared/masks/mask-edit.js';
import type { ImageInfo } from '../../src-shared/protocol/images.js';
import type { Space } from '../../src-shared/view/study.js';

export interface MaskStep<Edit = MaskEdit> {
  space: Space;
  edit: Edit;
}

interface MaskEditor {
  /** The image whose mask the panel acts on. A stroke goes to the image that it is drawn on, and this follows it. */
  space: Space;
  erase: boolean;
  /** The brush's diameter, as a share of the image's longest side. */
  size: number;
  ball: boolean;
  /** Whether the next click picks the piece to keep. */
  picking: boolean;
  /** The threshold that is being tried, and shown. */
  range?: ValueRange;
  /** Strokes that the panes draw by themselves, until the engine's picture has them. */
  wet: MaskStep<Stroke>[];
  /** How many edits wait for the engine. */
  waiting: number;
}

export const useMaskEditor = create<MaskEditor>(() => ({
  space: 'reference',
  erase: false,
  size: 0.05,
  ball: false,
  picking: false,
  wet: [],
  waiting: 0,
}));

/** Two significant digits, and no finer than the finest side of a voxel. */
export function brushDiameter(size: number, { grid }: Pick<ImageInfo, 'grid'>): number {
  const longest = Math.max(...grid.size.map((length, axis) => length * grid.spacing[axis]));
  return Number(Math.max(size * longest, Math.min(...grid.spacing)).toPrecision(2));
}

let queue: Promise<unknown> = Promise.resolve();

/** Edits run one at a time, each on the mask that the last one left. */
export function queueMaskEdit(work: () => Promise<void>): Promise<void> {
  const count = (change: number): void => useMaskEditor.setState(({ waiting }) => ({ waiting: waiting + change }));
  count(1);
  const done = queue.then(work).finally(() => count(-1));
  queue = done.catch(() => {});
  return done;
}

/** Resolves once the masks hold every edit made so far. Await it before they are registered or saved. */
export function masksSettled(): Promise<unknown> {
  return queue;
}
