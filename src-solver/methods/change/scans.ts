// The two scans, aligned and cut to the part that is searched for change.
import { InputError } from '../../support/errors.js';
import { nameOf } from '../../contract/check-pair.js';
import { blur, resizeImage } from '../../image/filter.js';
import { type Grid, indexToWorld, resizeGrid, size3, voxelCount, voxelVolume } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { applyAffine } from '../../image/matrix.js';
import { forEachPadded, paddingValue } from '../../image/padding.js';
import type { Masses } from '../../mass/masses.js';
import { subjectWithin } from '../../mass/subject.js';
import type { ImagePair } from '../../contract/registration.js';
import { jacobianOf } from '../../transform/field.js';
import { resample, resampleField } from '../../transform/resample.js';
import type { DisplacementField } from '../../transform/transform.js';

/** A larger box is searched on a coarser grid. */
const MOST_VOXELS = 8e6;
/** Voxels left around the subject. */
const MARGIN = 2;

/** Both hold mass, in units of the reference's typical density. */
export interface Scans {
  grid: Grid;
  before: Float32Array;
  after: Float32Array;
  /** 1 where both scans show the subject, and 0 elsewhere. */
  searched: Float32Array;
  /** The alignment's Jacobian: the size that each voxel has in the earlier scan, over its size here. */
  volumeRatios: Float32Array;
  /** Whether more mass looks darker, as stain on a white slide does. */
  isDarkMass: boolean;
}

/** The side of a square or a cube as large as a voxel. */
export function voxelMm({ grid }: Pick<Scans, 'grid'>): number {
  return voxelVolume(grid) ** (1 / grid.size.length);
}

/** A Gaussian blur. A wide one is done on a coarser grid. */
export function blurred(grid: Grid, data: Float32Array, sigmaMm: number): Float32Array {
  const size = grid.size.map((length, axis) => Math.ceil(length / Math.max(1, sigmaMm / grid.spacing[axis] / 2)));
  const small = resizeImage({ grid, data }, size);
  const sigmas = small.grid.spacing.map((step) => (sigmaMm > 0.3 * step ? sigmaMm / step : 0));
  return resizeImage(blur(small, sigmas), grid.size).data;
}

/** Σ weight · value / Σ weight under a Gaussian. `otherwise` stands in where there is no weight. */
export function localMean(
  grid: Grid,
  values: Float32Array,
  weights: Float32Array,
  sigmaMm: number,
  otherwise: number,
): Float32Array {
  const weighed = new Float32Array(values.length);
  for (let at = 0; at < values.length; at++) weighed[at] = weights[at] * values[at];
  const [sums, totals] = [blurred(grid, weighed, sigmaMm), blurred(grid, weights, sigmaMm)];
  for (let at = 0; at < values.length; at++) weighed[at] = (sums[at] + 1e-4 * otherwise) / (totals[at] + 1e-4);
  return weighed;
}

/** 1 where an image has a measurement that counts: inside its mask, and not on padding. */
function measured(image: Image, mask?: Image): Image {
  const { grid } = image;
  const data = new Float32Array(voxelCount(grid)).fill(1);
  if (mask) {
    const inside = resample(mask, grid, { interpolation: 'nearest', background: 0 }).data;
    for (let at = 0; at < data.length; at++) if (!inside[at]) data[at] = 0;
  }
  const padding = paddingValue(image);
  if (padding !== undefined) forEachPadded(image, padding, MARGIN, (at) => (data[at] = 0));
  return { grid, data };
}

function boxAround({ grid, data }: Image): Grid {
  const [width, height, depth] = size3(grid);
  const [low, high] = [size3(grid), [0, 0, 0]];
  for (let row = 0; row < height * depth; row++) {
    const values = data.subarray(row * width, (row + 1) * width);
    const first = values.indexOf(1);
    if (first < 0) continue;
    const ends = [[first, values.lastIndexOf(1)], [row % height], [Math.floor(row / height)]];
    ends.forEach((places, axis) => {
      low[axis] = Math.min(low[axis], ...places);
      high[axis] = Math.max(high[axis], ...places);
    });
  }
  const first = grid.size.map((_, axis) => Math.max(0, Math.min(low[axis], high[axis]) - MARGIN));
  const size = grid.size.map((length, axis) => Math.min(length, high[axis] + 1 + MARGIN) - first[axis]);
  return { ...grid, size, origin: applyAffine(indexToWorld(grid), first) };
}

/** The finest axes give way first. */
function withinLimit(box: Grid, mostVoxels: number): Grid {
  let grid = box;
  for (let step = Math.min(...box.spacing); voxelCount(grid) > mostVoxels; step *= 1.03)
    grid = resizeGrid(
      box,
      box.size.map((length, axis) => Math.ceil(length * Math.min(1, box.spacing[axis] / step))),
    );
  return grid;
}

export function alignedScans(
  pair: ImagePair,
  masses: Masses,
  forward: DisplacementField,
  mostVoxels: number = MOST_VOXELS,
): Scans {
  const { template, reference, templateMask, referenceMask } = pair;
  const subject = measured(reference, subjectWithin(reference, referenceMask && measured(reference, referenceMask)));
  const box = boxAround(subject);
  const grid = withinLimit(box, mostVoxels);
  const field = resampleField(forward, box);
  const reduced = ({ data }: Image): Float32Array => resizeImage({ grid: box, data }, grid.size).data;
  const covered = resample(measured(template, templateMask), box, { field, interpolation: 'linear', background: 0 });
  // Where the template ends is known only to within a voxel, and interpolation there reads beyond it.
  const seen = blurred(grid, reduced(covered), 0.6 * voxelMm({ grid }));
  const searched = reduced(resample(subject, box, { interpolation: 'nearest' }));
  for (let at = 0; at < searched.length; at++) searched[at] = searched[at] > 0.5 && seen[at] > 0.99 ? 1 : 0;
  if (!searched.includes(1)) {
    throw new InputError(
      `${nameOf(template, 'template')} shows no part of ${reference.name ?? 'the reference'}'s subject, once aligned.`,
    );
  }
  const before = reduced(resample(masses.template.image, box, { field, interpolation: 'cubic', background: 'edge' }));
  const after = reduced(resample(masses.reference.image, box, { interpolation: 'nearest' }));
  const unit = masses.reference.typical;
  for (let at = 0; at < after.length; at++) {
    before[at] = Math.max(0, before[at]) / unit;
    after[at] /= unit;
  }
  const volumeRatios = reduced(jacobianOf(field)).map(Math.abs);
  return { grid, before, after, searched, volumeRatios, isDarkMass: masses.density.reference === 'dark' };
}

/** What lies halfway between two arrays. */
export function meanOf(first: Float32Array, second: Float32Array): Float32Array {
  const mean = new Float32Array(first.length);
  for (let at = 0; at < mean.length; at++) mean[at] = (first[at] + second[at]) / 2;
  return mean;
}

/** The values at some voxels. */
export function valuesAt(values: Float32Array, voxels: Int32Array): Float32Array {
  const picked = new Float32Array(voxels.length);
  for (let k = 0; k < picked.length; k++) picked[k] = values[voxels[k]];
  return picked;
}

/** A few tens of thousands of the searched voxels, spread evenly. */
export function sampledVoxels({ searched }: Scans): Int32Array {
  const all = new Int32Array(searched.length);
  let count = 0;
  for (let at = 0; at < searched.length; at++) if (searched[at]) all[count++] = at;
  const step = Math.max(1, count / 40_009);
  return Int32Array.from({ length: Math.floor(count / step) }, (_, k) => all[Math.floor(k * step)]);
}
