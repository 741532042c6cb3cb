// One image of a TIFF, as a description gives it: which page is which, and what its voxels and values mean.
import type { Vector } from '../../../../src-solver/image/matrix.js';
import { Unreadable } from '../../files/file-errors.js';
import { type Page, pageAfter, runLength } from './page.js';

/** Channel, slice and frame. */
export type Axis = 'C' | 'Z' | 'T';
export type Position = Record<Axis, number>;

export interface Stack {
  name?: string;
  /** Gives the size and type of them all. */
  first: Page;
  counts: Position;
  pageAt(position: Position): Page;
  /** Millimetres. */
  spacing?: Vector;
  origin?: Vector;
  frameSeconds?: number;
  /** The one that ImageJ shows lengths in. */
  lengthUnit?: string;
  /** Set by microscopy's formats, in which a colour table or an inversion is only a setting of the display. */
  holdsMeasurements?: boolean;
  /** From a stored value to a measured one. */
  calibrate?(value: number): number;
  unit?: 'HU';
  /** Sentences that continue "NAME …". */
  notes?: string[];
}

/** @param order Fastest first. */
export function planeNumber(order: string, counts: Position, position: Position): number {
  return ([...order] as Axis[]).reduceRight((plane, axis) => plane * counts[axis] + position[axis], 0);
}

/** Finds each of `count` pages. A long stack may have a directory for its first page alone. */
export function pageFinder(pages: readonly Page[], count: number): (plane: number) => Page {
  if (pages.length >= count) return (plane) => pages[plane];
  if (pages.length === 1 && runLength(pages[0]) >= count) return (plane) => pageAfter(pages[0], plane);
  throw new Unreadable(
    `is cut short, or only a part of a set: it describes ${count} pages, and holds ${pages.length}.`,
  );
}

export function slicesOf(pages: readonly Page[]): Stack {
  return { first: pages[0], counts: { C: 1, Z: pages.length, T: 1 }, pageAt: ({ Z }) => pages[Z] };
}
