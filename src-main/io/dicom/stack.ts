// Orders the slices of a series in space.
import { type Vector, add, dot, scale, subtract } from '../../../src-solver/image/matrix.js';
import { Unreadable } from '../files/file-errors.js';
import { type Placement, cross, isEvenlySpaced, norm } from '../stored/geometry.js';
import type { StoredImage } from '../stored/stored-image.js';
import type { FrameGeometry } from './frame-geometry.js';
import { sortFrames } from './frame-order.js';
import { type Slice, divide } from './slices.js';

const SAME_POSITION_MM = 2e-3;
/** How far rounding may put a slice to the side of its regular place. */
const ROUNDING_PIXELS = 0.25;

export type StackGeometry = Pick<StoredImage, 'placement' | 'sliceOrigins' | 'framePlacements'>;

export interface Stack extends StackGeometry {
  /** For each position along the normal, its slices in the order of frames. */
  positions: Slice[][];
}

export function normalOf({ axes }: Pick<FrameGeometry, 'axes'>): Vector {
  const perpendicular = cross(axes[0], axes[1]);
  return scale(perpendicular, 1 / norm(perpendicular));
}

export function depthOf(slice: FrameGeometry, normal: Vector): number {
  return slice.position ? dot(slice.position, normal) : 0;
}

export function groupByPosition(slices: readonly Slice[]): Slice[][] {
  const normal = normalOf(slices[0]);
  const groups: Slice[][] = [];
  for (const slice of slices.toSorted((a, b) => depthOf(a, normal) - depthOf(b, normal))) {
    const last = groups.at(-1);
    if (last && depthOf(slice, normal) - depthOf(last[0], normal) < SAME_POSITION_MM) last.push(slice);
    else groups.push([slice]);
  }
  return groups;
}

function placementOfSlice(slice: FrameGeometry): Placement {
  const { axes, spacing = [1, 1], thickness = 1, position = [0, 0, 0] } = slice;
  return {
    steps: [scale(axes[0], spacing[0]), scale(axes[1], spacing[1]), scale(normalOf(slice), thickness)],
    origin: position,
  };
}

function liesBeside(slice: FrameGeometry, offset: Vector): boolean {
  return norm(cross(offset, normalOf(slice))) > ROUNDING_PIXELS * Math.min(...(slice.spacing ?? [1]));
}

/** Of slices like `first` that start at `origins`. Their step leans away from the normal if the gantry was tilted. */
export function stackGeometry(first: FrameGeometry, origins: readonly Vector[]): StackGeometry {
  const { steps } = placementOfSlice(first);
  if (origins.length === 1) return { placement: { steps, origin: origins[0] } };
  const normal = normalOf(first);
  const span = subtract(origins[origins.length - 1], origins[0]);
  const step = scale(liesBeside(first, span) ? span : scale(normal, dot(span, normal)), 1 / (origins.length - 1));
  const isRegular =
    isEvenlySpaced(origins.map((origin) => dot(origin, normal))) &&
    !origins.some((origin, index) => liesBeside(first, subtract(origin, add(origins[0], scale(step, index)))));
  const placement = { steps: steps.with(2, step), origin: origins[0] };
  return isRegular ? { placement } : { placement, sliceOrigins: origins };
}

/** Refuses slices that lie in one plane but not over each other. */
export function originsOf(positions: readonly Slice[][]): Vector[] {
  return positions.map((group) => {
    const [first = [0, 0, 0], ...others] = group.map(({ position }) => position);
    if (others.some((other) => other && liesBeside(group[0], subtract(other, first)))) {
      throw new Unreadable('has images that are shifted against each other in one plane, so they form no volume.');
    }
    return first;
  });
}

/** Each mosaic is a whole frame, and has a place of its own where the scanner follows the head. */
function stackMosaics(slices: readonly Slice[]): Stack {
  const volumes = Array.from(divide(slices, ({ instance }) => instance).values(), (own) => groupByPosition(own).flat());
  if (volumes.some(({ length }) => length !== volumes[0].length))
    throw new Unreadable('has mosaics with different numbers of slices in one series.');
  const positions = sortFrames(volumes[0].map((_, index) => volumes.map((volume) => volume[index])));
  const frames = positions[0].map((first, frame) =>
    stackGeometry(first, originsOf(positions.map((group) => [group[frame]]))),
  );
  const moves = frames.some(({ placement }) => JSON.stringify(placement) !== JSON.stringify(frames[0].placement));
  return { ...frames[0], ...(moves && { framePlacements: frames.map(({ placement }) => placement) }), positions };
}

export function stackSlices(slices: Slice[]): Stack {
  if (slices.every(({ tile }) => tile)) return stackMosaics(slices);
  if (slices[0].instance.hasViews) {
    const positions = sortFrames([slices]);
    const framePlacements = positions[0].map(placementOfSlice);
    return { placement: framePlacements[0], framePlacements, positions };
  }
  if (slices.some(({ position }) => !position !== !slices[0].position)) {
    throw new Unreadable('gives the position of only some of its slices, so they cannot be put in order.');
  }
  const groups = groupByPosition(slices);
  if (groups.some((group) => group.length !== groups[0].length)) {
    throw new Unreadable('has missing or duplicate slices: some positions have more images than others.');
  }
  const positions = sortFrames(groups);
  return { ...stackGeometry(slices[0], originsOf(positions)), positions };
}
