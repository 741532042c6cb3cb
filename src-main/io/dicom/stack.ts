// Orders the slices of a series, and refuses those that form no regular grid.
import { type Vector, add, dot, scale, subtract } from '../../../src-solver/image/matrix.js';
import { Unreadable } from '../file-errors.js';
import { type Placement, cross, norm } from '../geometry.js';
import type { Slice } from './slices.js';

const SAME_POSITION_MM = 2e-3;
/** How far rounding may put a slice from its regular place: along the stack in slices, and across it in pixels. */
const ROUNDING = { slices: 0.06, pixels: 0.25 };

export interface Stack {
  placement: Placement;
  /** For each position along the normal, its slices in order of time. */
  positions: Slice[][];
}

function byTime(a: Slice, b: Slice): number {
  return subtract(a.order, b.order).find((difference) => difference !== 0) ?? 0;
}

function groupByPosition(slices: readonly Slice[], normal: Vector): Slice[][] {
  const depthOf = ({ position }: Slice): number => (position ? dot(position, normal) : 0);
  const groups: Slice[][] = [];
  for (const slice of slices.toSorted((a, b) => depthOf(a) - depthOf(b))) {
    const last = groups.at(-1);
    if (last && depthOf(slice) - depthOf(last[0]) < SAME_POSITION_MM) last.push(slice);
    else groups.push([slice]);
  }
  return groups.map((group) => group.sort(byTime));
}

function checkEvenSpacing(depths: Vector): void {
  const step = (depths[depths.length - 1] - depths[0]) / (depths.length - 1);
  if (depths.every((depth, index) => Math.abs(depth - depths[0] - index * step) <= ROUNDING.slices * step)) return;
  const gaps = subtract(depths.slice(1), depths);
  const [least, most] = [Math.min(...gaps), Math.max(...gaps)].map((gap) => Number(gap.toPrecision(3)));
  throw new Unreadable(
    `has missing or unevenly spaced slices: the gaps between them run from ${least} to ${most} mm. ` +
      'Add the missing files, or resample the series to even spacing.',
  );
}

/** From one slice to the next. It leans away from the normal where the gantry was tilted. */
function sliceStep(origins: Vector[], normal: Vector, pixel: number): Vector {
  if (origins.length === 1) return normal;
  checkEvenSpacing(origins.map((origin) => dot(origin, normal)));
  const span = subtract(origins[origins.length - 1], origins[0]);
  const upright = scale(normal, dot(span, normal));
  const isUpright = norm(subtract(span, upright)) <= ROUNDING.pixels * pixel;
  return scale(isUpright ? upright : span, 1 / (origins.length - 1));
}

export function stackSlices(slices: readonly Slice[]): Stack {
  const { axes, spacing = [1, 1] } = slices[0];
  const perpendicular = cross(axes[0], axes[1]);
  const normal = scale(perpendicular, 1 / norm(perpendicular));
  if (slices.some(({ position }) => !position !== !slices[0].position)) {
    throw new Unreadable('gives the position of only some of its slices, so they cannot be put in order.');
  }
  const positions = groupByPosition(slices, normal);
  if (positions.some((group) => group.length !== positions[0].length)) {
    throw new Unreadable('has missing or duplicate slices: some positions have more images than others.');
  }
  const origins = positions.map(([first]) => first.position ?? [0, 0, 0]);
  const pixel = Math.min(...spacing);
  const step = sliceStep(origins, normal, pixel);
  const isOutOfLine = ({ position }: Slice, index: number): boolean =>
    position !== undefined &&
    norm(cross(subtract(position, add(origins[0], scale(step, index))), normal)) > ROUNDING.pixels * pixel;
  if (positions.some((group, index) => group.some((slice) => isOutOfLine(slice, index)))) {
    throw new Unreadable('has slices that are shifted against each other, so they form no regular volume.');
  }
  return {
    placement: { steps: [scale(axes[0], spacing[0]), scale(axes[1], spacing[1]), step], origin: origins[0] },
    positions,
  };
}
