// From what headers say about space to a grid.
import type { Grid, Plane } from '../../../src-solver/image/grid.js';
import {
  type Matrix,
  type Vector,
  add,
  determinant,
  diagonal,
  dot,
  invert,
  scale,
  subtract,
  timesVector,
  transpose,
} from '../../../src-solver/image/matrix.js';
import { asVolume, samePlane } from '../../../src-solver/image/plane.js';
import { Unreadable } from '../files/file-errors.js';

/** In three dimensions and LPS millimetres, even for a picture. */
export interface Placement {
  /** For each axis of the array, the way from one voxel to the next. */
  steps: Matrix;
  origin: Vector;
}

export const PICTURE_PLACEMENT: Placement = { steps: diagonal([1, 1, 1]), origin: [0, 0, 0] };

export const RAS_TO_LPS: Vector = [-1, -1, 1];

/** The cosine between two axes that direction cosines rounded to three decimals can produce. */
export const ROUNDING_SHEAR = 2e-3;
/** How far rounding may put a slice from its regular place, as a share of the gap. */
export const SLICE_ROUNDING = 0.06;

/** Right and down on the screen for axial, coronal and sagittal slices, as radiologists show them. */
const STANDARD_PLANES: Matrix[] = [
  [
    [1, 0, 0],
    [0, 1, 0],
  ],
  [
    [1, 0, 0],
    [0, 0, -1],
  ],
  [
    [0, 1, 0],
    [0, 0, -1],
  ],
];

const UNITS: [name: RegExp, millimetres: number][] = [
  [/^(m|met(er|re)s?)$/, 1000],
  [/^(cm|centimet(er|re)s?)$/, 10],
  [/^(mm|millimet(er|re)s?)$/, 1],
  [/^([uµμ]m|microns?|micromet(er|re)s?)$/, 1e-3],
  [/^(nm|nanomet(er|re)s?)$/, 1e-6],
  [/^([\u00c5\u212b]|[aå]ngstr[oö]ms?)$/, 1e-7],
  [/^(pm|picomet(er|re)s?)$/, 1e-9],
];

export function millimetresPer(unit: string = ''): number | undefined {
  // The case of a symbol counts, as in Mm and mm. That of a word does not.
  const word = unit.trim().length > 2 ? unit.trim().toLowerCase() : unit.trim();
  return UNITS.find(([name]) => name.test(word))?.[1];
}

/** What files call the unit of an image that has no calibration, or only a print size. */
const NO_UNIT = /^(|-|px|pixels?|voxels?|in|inch|inches|reference frame)$/i;

/** Notes on the units of length that a file names and that we do not know. `instead` says what is done. */
export function unknownUnits(units: readonly (string | undefined)[], instead: string): string[] {
  const unknown = new Set(units.filter((unit = '') => !millimetresPer(unit) && !NO_UNIT.test(unit.trim())));
  return Array.from(unknown, (unit) => `gives lengths in "${unit}", a unit that MongeReg does not know. ${instead}`);
}

export function norm(vector: Vector): number {
  return Math.hypot(...vector);
}

export function cross([a, b, c]: Vector, [d, e, f]: Vector): number[] {
  return [b * f - c * e, c * d - a * f, a * e - b * d];
}

export function inThreeDimensions(vector: Vector): number[] {
  return [vector[0], vector[1] ?? 0, vector[2] ?? 0];
}

/** Multiplies each world coordinate by its factor. */
export function scalePlacement({ steps, origin }: Placement, factors: Vector): Placement {
  const scaled = (vector: Vector): number[] => vector.map((value, axis) => value * factors[axis]);
  return { steps: steps.map(scaled), origin: scaled(origin) };
}

export function placementOf(grid: Grid): Placement {
  const { spacing, direction, origin } = asVolume(grid);
  return { steps: transpose(direction).map((axis, index) => scale(axis, spacing[index])), origin };
}

/** The nearest orthonormal matrix, by Newton's iteration for the polar decomposition. */
function orthonormalised(matrix: Matrix): Matrix {
  for (let step = 0; step < 3; step++) {
    const dual = transpose(invert(matrix));
    matrix = matrix.map((row, index) => scale(add(row, dual[index]), 0.5));
  }
  return matrix;
}

/** The largest cosine between two of the axes. */
export function shearOf(axes: Matrix): number {
  const units = axes.map((axis) => scale(axis, 1 / norm(axis)));
  return Math.max(...units.flatMap((a, index) => units.slice(0, index).map((b) => Math.abs(dot(a, b)))));
}

export function isEvenlySpaced(depths: Vector): boolean {
  const step = (depths[depths.length - 1] - depths[0]) / Math.max(1, depths.length - 1);
  return depths.every((depth, index) => Math.abs(depth - depths[0] - index * step) <= SLICE_ROUNDING * step);
}

/** Images are resampled before they get here. Displacement fields are not. */
function refuseShear(axes: Matrix): void {
  const cosine = shearOf(axes);
  if (cosine <= ROUNDING_SHEAR) return;
  const degrees = (Math.asin(Math.min(1, cosine)) * 180) / Math.PI;
  throw new Unreadable(
    `has a sheared grid, as gantry tilt gives: its axes are ${degrees.toFixed(1)}° from square. ` +
      'Resample it to a rectangular grid first.',
  );
}

/**
 * The two world directions that become x and y of a slice: those of the nearest standard plane, turned into the slice
 * by the least rotation. They depend on the slice's plane alone, not on how its pixels are stored.
 */
export function planeBasis(perpendicular: Vector): Matrix {
  const normal = scale(perpendicular, 1 / norm(perpendicular));
  const cosines = STANDARD_PLANES.map(([right, down]) => dot(cross(right, down), normal));
  const best = Math.max(...cosines.map(Math.abs));
  const nearest = cosines.findIndex((cosine) => Math.abs(cosine) >= best - ROUNDING_SHEAR);
  const [right, down] = STANDARD_PLANES[nearest];
  const facing = scale(normal, Math.sign(cosines[nearest]));
  const halfway = scale(add(cross(right, down), facing), 1 / (1 + Math.abs(cosines[nearest])));
  return [right, down].map((axis) => subtract(axis, scale(halfway, dot(axis, facing))));
}

function withoutMinusZero(vector: Vector): number[] {
  return vector.map((value) => value + 0);
}

function planeThrough(origin: Vector, [right, down]: Matrix, nextSlice: Vector): Plane {
  const normal = cross(right, down);
  const step = dot(nextSlice, normal);
  return {
    axes: [right, down, normal].map(withoutMinusZero),
    depth: dot(origin, normal) + 0,
    step: step !== 0 && Number.isFinite(step) ? step : 1,
  };
}

/** A volume that is one voxel thick becomes a 2D grid, which remembers its plane. */
export function gridFrom(size: Vector, placement: Placement): Grid {
  const kept = [0, 1, 2].filter((axis) => axis !== size.lastIndexOf(1));
  const spacing = kept.map((axis) => norm(placement.steps[axis]));
  if (!spacing.every((step) => step > 0 && step < Infinity) || !placement.origin.every(Number.isFinite)) {
    throw new Unreadable('has no usable geometry: its spacing is zero, or its spacing or origin is not a number.');
  }
  const axes = kept.map((axis, index) => placement.steps[axis].map((value) => value / spacing[index]));
  refuseShear(axes);
  const basis = kept.length === 2 ? planeBasis(cross(axes[0], axes[1])) : diagonal([1, 1, 1]);
  const plane =
    kept.length === 2 ? planeThrough(placement.origin, basis, placement.steps[size.lastIndexOf(1)]) : undefined;
  return {
    size: kept.map((axis) => size[axis]),
    spacing,
    origin: withoutMinusZero(timesVector(basis, placement.origin)),
    direction: orthonormalised(transpose(axes.map((axis) => timesVector(basis, axis)))).map(withoutMinusZero),
    ...(!samePlane(plane) && { plane }),
  };
}

/** NIfTI's quaternion (b, c, d) for a matrix whose columns are the axes, and the sign that its third axis needs. */
export function toQuaternion(direction: Matrix): { quaternion: Vector; handedness: number } {
  const handedness = Math.sign(determinant(direction));
  const [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = direction.map(([x, y, z]) => [x, y, z * handedness]);
  // Each row is a multiple of (a, b, c, d); the one with the largest diagonal entry is the best conditioned.
  const rows = [
    [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
    [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx],
    [xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy],
    [yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz],
  ];
  const largest = rows.map((row, index) => row[index]);
  const row = rows[largest.indexOf(Math.max(...largest))];
  return { quaternion: scale(row, (row[0] < 0 ? -1 : 1) / norm(row)).slice(1), handedness };
}

/** The rotated axes, one to a row. */
export function fromQuaternion(quaternion: Vector): Matrix {
  const rest = 1 - dot(quaternion, quaternion);
  const [a, b, c, d] = rest > 1e-7 ? [Math.sqrt(rest), ...quaternion] : [0, ...scale(quaternion, 1 / norm(quaternion))];
  return [
    [a * a + b * b - c * c - d * d, 2 * (b * c + a * d), 2 * (b * d - a * c)],
    [2 * (b * c - a * d), a * a + c * c - b * b - d * d, 2 * (c * d + a * b)],
    [2 * (b * d + a * c), 2 * (c * d - a * b), a * a + d * d - b * b - c * c],
  ];
}
