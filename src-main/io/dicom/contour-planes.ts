// The depths that each plane of a structure stands for. Each structure may be drawn on planes of its own.
import { subtract } from '../../../src-solver/image/matrix.js';

/** Coordinates are often rounded to a hundredth of a millimetre, and slices are rarely closer than a fifth. */
export const SAME_PLANE_MM = 0.1;
/** A gap holds slices without contours if it is this many times as wide as a slice, and as the gaps beside it. */
export const EMPTY_GAP = 1.5;
/** Another structure's plane lies within a gap unless it is nearer to an end than this share of the gap. */
const NEAR_END = 0.25;
/** So many equal gaps, if they are most of a structure's, show that it was drawn at that pitch. */
const LEAST_REPEATS = 3;

/** Depths along the contours' normal, rising. */
export type Planes = readonly number[];

export interface Slab {
  from: number;
  to: number;
}

export function distinctPlanes(depths: readonly number[]): Planes {
  const sorted = depths.toSorted((a, b) => a - b);
  return sorted.filter((depth, at) => at === 0 || depth - sorted[at - 1] > SAME_PLANE_MM);
}

export function gapsOf(planes: Planes): number[] {
  return subtract(planes.slice(1), planes);
}

function median(values: readonly number[]): number | undefined {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** For each gap: its width if the structure goes on through it, and nothing if it parts two pieces. */
function bridgesOf(own: Planes, all: Planes, slice: number): (number | undefined)[] {
  const gaps = gapsOf(own);
  const usual = median(gaps)!;
  const isUsual = (gap: number): boolean => Math.abs(gap - usual) <= 2 * SAME_PLANE_MM;
  const repeats = gaps.filter(isUsual).length;
  const hasPitch = repeats >= LEAST_REPEATS && repeats > gaps.length / 2;
  return gaps.map((gap, at) => {
    if (hasPitch && isUsual(gap)) return gap;
    const skipsPlane = all.some((depth) => Math.abs(depth - own[at] - gap / 2) < (0.5 - NEAR_END) * gap);
    const widest = skipsPlane ? slice : Math.max(slice, gaps[at - 1] ?? 0, gaps[at + 1] ?? 0);
    return gap <= EMPTY_GAP * widest ? gap : undefined;
  });
}

/**
 * A plane reaches halfway to the next. At the end of a piece it reaches as far as on its other side, and a lone plane
 * is as thick as is usual in the file.
 * @param slice The distance between the slices that are filled.
 */
export function slabsOf(structures: readonly Planes[], slice: number): Slab[][] {
  const all = distinctPlanes(structures.flat());
  const bridges = structures.map((own) => bridgesOf(own, all, slice));
  const widthsIn = (gaps: (number | undefined)[]): number[] => gaps.filter((gap) => gap !== undefined);
  const usual = median(widthsIn(bridges.flat())) ?? slice;
  return structures.map((own, structure) => {
    const gaps = bridges[structure];
    const lone = Math.min(usual, median(widthsIn(gaps)) ?? usual);
    return own.map((depth, at) => ({
      from: depth - (gaps[at - 1] ?? gaps[at] ?? lone) / 2,
      to: depth + (gaps[at] ?? gaps[at - 1] ?? lone) / 2,
    }));
  });
}
