// Whether the sizes and places of two images make sense together. A wrong unit would otherwise mean a solve without end.
import { isPlain } from '../image/calibration.js';
import { type Grid, gridCentre, indexToWorld, voxelCount, worldToIndex } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { composeAffine, dot, product, subtract } from '../image/matrix.js';

/** One field of view may be this many times as long as the other, and no search finds its way beyond that. */
const FIELD_RATIO = 8;
/** A field that differs more is a crop, not a wrong unit, while the voxels are within this ratio on the whole… */
const VOXEL_RATIO = 4;
/** …and within this along every axis, which allows for thick slices. */
const AXIS_VOXEL_RATIO = 32;
/** A box round both images, in the reference's voxels, may hold this many times the voxels of the larger… */
const BOX_RATIO = 32;
/** …or this many in any case, which take seconds. */
const SMALL_BOX = 1e6;
/** Voxels between the centres. A float32 displacement of this length is rounded to a sixteenth of a voxel. */
const FARTHEST = 2 ** 20;

const UNITS: [name: string, millimetres: number][] = [
  ['m', 1000],
  ['mm', 1],
  ['µm', 1e-3],
  ['nm', 1e-6],
];

type Placed = Pick<Image, 'grid' | 'name'>;

export interface SolveKind {
  /** Landmarks or a transform say where to start, so a small part may be sought in a large whole. */
  guided?: boolean;
  /** The solve covers both images as they are, at the reference's resolution. */
  enclosesBoth?: boolean;
}

function lengths(values: readonly number[]): string {
  const [unit, millimetres] =
    UNITS.find(([, size]) => Math.max(...values) >= (size > 1 ? 10 : 1) * size) ?? UNITS.at(-1)!;
  return `${values.map((value) => Number((value / millimetres).toPrecision(3))).join(' × ')} ${unit}`;
}

function describe({ grid, name }: Placed, role: string): string {
  const field = lengths(grid.size.map((length, axis) => length * grid.spacing[axis]));
  const voxels = `${grid.size.join(' × ')} ${grid.size.length === 2 ? 'pixels' : 'voxels'}`;
  return `${name ?? role} covers ${field} (${voxels}${isPlain(grid) ? ' with no calibration, taken as 1 mm' : ''})`;
}

/** Whether a field and its voxels are both too large, or both too small. */
function isOutOfScale(field: number, voxel: number, voxelRatio: number): boolean {
  return (field > FIELD_RATIO && voxel > voxelRatio) || (field < 1 / FIELD_RATIO && voxel < 1 / voxelRatio);
}

function scalesClash(template: Grid, reference: Grid, { guided, enclosesBoth }: SolveKind): boolean {
  // Along each axis of the reference, in its voxels.
  const steps = composeAffine(worldToIndex(reference), indexToWorld(template)).matrix.map((row) => row.map(Math.abs));
  const extents = steps.map((row) => dot(row, template.size));
  const box = product(extents.map((extent, axis) => Math.max(extent, reference.size[axis])));
  const larger = Math.max(voxelCount(template), voxelCount(reference));
  if (enclosesBoth && box > Math.max(SMALL_BOX, BOX_RATIO * larger)) return true;
  if (guided) return false;
  const fields = extents.map((extent, axis) => extent / reference.size[axis]);
  const voxels = steps.map((row) => Math.max(...row));
  const mean = (ratios: number[]): number => product(ratios) ** (1 / ratios.length);
  return (
    isOutOfScale(mean(fields), mean(voxels), VOXEL_RATIO) ||
    fields.some((field, axis) => isOutOfScale(field, voxels[axis], AXIS_VOXEL_RATIO))
  );
}

/** A sentence that gives both sizes, if the two images cannot be registered as they are calibrated. */
export function calibrationClash(template: Placed, reference: Placed, kind: SolveKind = {}): string | undefined {
  if (template.grid.size.length !== reference.grid.size.length) return undefined;
  const sizes = `${describe(template, 'The template')} and ${describe(reference, 'the reference')}`;
  if (scalesClash(template.grid, reference.grid, kind))
    return `${sizes}, so they are too different in scale to register.`;
  const distance = Math.hypot(...subtract(gridCentre(template.grid), gridCentre(reference.grid)));
  const finest = Math.min(...template.grid.spacing, ...reference.grid.spacing);
  return distance > FARTHEST * finest ? `${sizes}, but they lie ${lengths([distance])} apart.` : undefined;
}
