// Resamples slices that are tilted, sheared or unevenly spaced onto a rectangular grid.
import { backgroundValue } from '../../src-solver/image/background.js';
import { createGrid } from '../../src-solver/image/grid.js';
import { type Matrix, type Vector, add, dot, product, scale, subtract } from '../../src-solver/image/matrix.js';
import { Unreadable } from './files/file-errors.js';
import {
  type Placement,
  ROUNDING_SHEAR,
  SLICE_ROUNDING,
  cross,
  isEvenlySpaced,
  norm,
  shearOf,
} from './stored/geometry.js';
import { checkSize } from './files/limits.js';
import { timingFields } from './formats/nifti-fields.js';
import type { StoredImage } from './stored/stored-image.js';

/** The cosine between two axes. A gantry tilts by half as much. */
const MOST_SHEAR = 0.87;
/** Times the wider of the gaps beside it. To interpolate across more would invent anatomy. */
const WIDEST_GAP = 6;
/** The most slices that the grid may have for each stored one. */
const MOST_REFINEMENT = 4;

/** A slice of the new grid is a weighted sum of one or two stored slices. */
type Blend = { slice: number; weight: number }[];

interface Rectification {
  size: Vector;
  placement: Placement;
  blends: Blend[];
  /** For each stored slice, the column and row in it of the new grid's first pixel. */
  starts: Vector[];
  /** By how many columns each row is shifted against the one before. */
  slant: number;
}

function millimetres(length: number): number {
  return Number(length.toPrecision(3));
}

/** The thinnest spacing that the scan keeps for two gaps or more, and the slice from which it does. */
function finestRun(depths: Vector): { step: number; anchor: number } {
  const mean = (depths[depths.length - 1] - depths[0]) / (depths.length - 1);
  if (isEvenlySpaced(depths)) return { step: mean, anchor: 0 };
  const gaps = subtract(depths.slice(1), depths);
  const starts = [...gaps.keys()];
  const repeated = starts.filter((at) => Math.abs(gaps[at + 1] - gaps[at]) <= SLICE_ROUNDING * gaps[at]);
  const anchor = (repeated.length > 0 ? repeated : starts).reduce((a, b) => (gaps[b] < gaps[a] - 1e-6 ? b : a));
  return { step: gaps[anchor] * Math.ceil(mean / MOST_REFINEMENT / gaps[anchor]), anchor };
}

function blendAt(depth: number, depths: Vector, nearest: boolean): Blend {
  const above = depths.findIndex((other) => other > depth);
  if (above <= 0) return [{ slice: above === 0 ? 0 : depths.length - 1, weight: 1 }];
  const share = (depth - depths[above - 1]) / (depths[above] - depths[above - 1]);
  if (nearest || Math.min(share, 1 - share) < 1e-3) return [{ slice: above - 1 + Math.round(share), weight: 1 }];
  return [
    { slice: above - 1, weight: 1 - share },
    { slice: above, weight: share },
  ];
}

/** The new grid keeps the stored rows and planes, so that as few values as possible are interpolated. */
function planGrid([width, height]: Vector, steps: Matrix, origins: readonly Vector[], nearest: boolean): Rectification {
  const [across] = steps;
  const slant = dot(steps[1], across) / dot(across, across);
  const down = subtract(steps[1], scale(across, slant));
  const perpendicular = cross(across, down);
  const normal = scale(perpendicular, (dot(perpendicular, steps[2]) < 0 ? -1 : 1) / norm(perpendicular));
  const offsets = origins.map((origin) => subtract(origin, origins[0]));
  const [columns, rows] = [across, down].map((axis) => offsets.map((offset) => dot(offset, axis) / dot(axis, axis)));
  const depths = offsets.map((offset) => dot(offset, normal));
  const { step, anchor } = depths.length > 1 ? finestRun(depths) : { step: dot(steps[2], normal) || 1, anchor: 0 };
  const shifts = [
    [...columns, ...columns.map((column) => column + slant * (height - 1))],
    rows,
    depths.map((depth) => (depth - depths[anchor]) / step),
  ];
  const low = shifts.map((values) => Math.round(values.reduce((a, b) => Math.min(a, b))));
  const high = shifts.map((values) => Math.round(values.reduce((a, b) => Math.max(a, b))));
  const size = add([width, height, 1], subtract(high, low));
  checkSize(size);
  const firstDepth = depths[anchor] + low[2] * step;
  const corner = add(add(scale(across, low[0]), scale(down, low[1])), scale(normal, firstDepth));
  return {
    size,
    placement: { steps: [across, down, scale(normal, step)], origin: add(origins[0], corner) },
    blends: Array.from({ length: size[2] }, (_, slice) => blendAt(firstDepth + slice * step, depths, nearest)),
    starts: origins.map((_, slice) => [low[0] - columns[slice], low[1] - rows[slice]]),
    slant,
  };
}

/** The pixels on either side of a position, with their weights. In the outer half of the last pixel, its value holds. */
function neighbours(position: number, length: number, nearest: boolean): [index: number, weight: number][] {
  const closest = Math.round(position);
  if (closest < 0 || closest >= length) return [];
  if (nearest || position < 0 || position > length - 1 || Math.abs(position - closest) < 1e-3) return [[closest, 1]];
  const below = Math.floor(position);
  return [
    [below, 1 - (position - below)],
    [below + 1, position - below],
  ];
}

/** Adds a stored row, of which `shift` is the column under the first pixel of `sums`. */
function addRow(sums: Float64Array, row: Float32Array, shift: number, weight: number, background: number): void {
  const whole = Math.floor(shift);
  const share = shift - whole;
  const [closest, last] = [Math.round(shift), row.length - 1];
  for (let x = 0; x < sums.length; x++) {
    let value = background;
    if (x + closest >= 0 && x + closest <= last) {
      const left = row[Math.max(0, x + whole)];
      value = share === 0 ? left : left + share * (row[Math.min(last, x + whole + 1)] - left);
    }
    sums[x] += weight * value;
  }
}

function resampled(
  values: Float32Array,
  [width, height]: Vector,
  { size, blends, starts, slant }: Rectification,
  nearest: boolean,
  background: number,
): Float32Array {
  const result = new Float32Array(product(size));
  const sums = new Float64Array(size[0]);
  for (const [z, blend] of blends.entries()) {
    for (let y = 0; y < size[1]; y++) {
      sums.fill(0);
      for (const { slice, weight } of blend) {
        const position = starts[slice][1] + y;
        const exact = starts[slice][0] - slant * position;
        const shift = nearest || Math.abs(exact - Math.round(exact)) < 1e-3 ? Math.round(exact) : exact;
        const rows = neighbours(position, height, nearest);
        if (rows.length === 0) for (let x = 0; x < sums.length; x++) sums[x] += weight * background;
        for (const [row, share] of rows) {
          const start = (slice * height + row) * width;
          addRow(sums, values.subarray(start, start + width), shift, weight * share, background);
        }
      }
      result.set(sums, (z * size[1] + y) * size[0]);
    }
  }
  return result;
}

/** What is irregular about the gaps between slices. One that is too wide to bridge is refused. */
function gapFaults(depths: Vector): string[] {
  if (isEvenlySpaced(depths)) return [];
  const gaps = subtract(depths.slice(1), depths);
  const beside = (at: number): number => Math.max(gaps[at - 1] ?? 0, gaps[at + 1] ?? 0);
  const hole = gaps.findIndex((gap, at) => gap > (WIDEST_GAP + SLICE_ROUNDING) * beside(at));
  if (hole >= 0) {
    throw new Unreadable(
      `has a gap of ${millimetres(gaps[hole])} mm between slices that are otherwise ${millimetres(beside(hole))} mm ` +
        'apart, which is too wide to fill. Add the missing files, or choose the slices on one side.',
    );
  }
  const sorted = gaps.toSorted((a, b) => a - b).map(millimetres);
  const seemsMissing = gaps.some((gap, at) => gap > (2 - SLICE_ROUNDING) * beside(at));
  return [
    `unevenly spaced slices (${sorted[0]} to ${sorted.at(-1)} mm apart${seemsMissing ? '; files may be missing' : ''})`,
  ];
}

/** An axis that is one voxel long can be given any direction, so it gets the one that is square to the others. */
function squaredSteps({ size, placement: { steps } }: StoredImage): Matrix {
  const flat = size.lastIndexOf(1);
  if (flat < 0) return steps;
  const normal = cross(steps[(flat + 1) % 3], steps[(flat + 2) % 3]);
  return steps.with(flat, scale(normal, (dot(normal, steps[flat]) || norm(normal)) / dot(normal, normal)));
}

/**
 * The same image on a rectangular grid, with a note, or itself if it lies on one.
 * @param nearest Takes the nearest stored value, as labels need.
 */
export function rectified(stored: StoredImage, nearest: boolean): StoredImage {
  const { size, placement, sliceOrigins, unit } = stored;
  const steps = squaredSteps(stored);
  const shear = shearOf(steps);
  // A header that is not valid is refused where it becomes a grid.
  if (!(shear > ROUNDING_SHEAR || sliceOrigins) || !placement.origin.every(Number.isFinite)) return stored;
  const angle = `${((Math.asin(Math.min(1, shear)) * 180) / Math.PI).toFixed(1)}°`;
  if (!(shear <= MOST_SHEAR)) throw new Unreadable(`has axes that are ${angle} from square, too far to resample.`);
  if (stored.framePlacements)
    throw new Unreadable('has frames that are both irregular and in different places. Read one file at a time.');
  const origins =
    sliceOrigins ?? Array.from({ length: size[2] }, (_, slice) => add(placement.origin, scale(steps[2], slice)));
  const normal = cross(steps[0], steps[1]);
  const faults = [
    ...(shear > ROUNDING_SHEAR ? [`${stored.format === 'DICOM' ? 'a gantry tilt' : 'a shear'} of ${angle}`] : []),
    ...(sliceOrigins ? gapFaults(sliceOrigins.map((origin) => dot(origin, normal) / norm(normal))) : []),
  ];
  const plan = planGrid(size, steps, origins, nearest);
  const spacing = plan.placement.steps.map((step) => millimetres(norm(step)));
  const note =
    `has ${faults.join(' and ') || 'slices that are shifted against each other'}. It is resampled to a regular grid ` +
    `of ${plan.size.join(' × ')} voxels of ${spacing.join(' × ')} mm, on which everything keeps its place.`;
  return {
    ...stored,
    size: plan.size,
    placement: plan.placement,
    sliceOrigins: undefined,
    nifti: timingFields(stored.nifti),
    itk: { obstacle: 'was resampled to a regular grid' },
    notes: [...(stored.notes ?? []), note],
    async readFrame(frame, largeIds) {
      const planes = await stored.readFrame(frame, largeIds);
      checkSize(plan.size, planes.length);
      return planes.map((data) => {
        const background = nearest && data.includes(0) ? 0 : backgroundValue({ grid: createGrid(size), data, unit });
        return resampled(data, size, plan, nearest, background);
      });
    },
  };
}
