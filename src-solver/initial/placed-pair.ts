// What a method sees when it starts from a map that it cannot take as it is: the template, already moved by that map.
import { backgroundValue } from '../image/background.js';
import { blur } from '../image/filter.js';
import { type Grid, indexToWorld, resizeGrid, voxelVolume, worldToIndex } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { type Affine, applyAffine, composeAffine } from '../image/matrix.js';
import { statisticsOf } from '../image/statistics.js';
import type { Mass } from '../mass/mass.js';
import type { ImagePair, Warning } from '../contract/registration.js';
import { pullDensity } from '../transform/conserve-mass.js';
import { chainField, samplePoints } from '../transform/evaluate-chain.js';
import { invertPoints } from '../transform/invert.js';
import { resample } from '../transform/resample.js';
import type { DisplacementField } from '../transform/transform.js';
import type { Start } from './initial.js';

/** How far the placed template may reach beyond each side of the reference, as a share of that side's length. */
const WIDEST_MARGIN = 0.25;
/** Points along each axis at which the template's place is found, and what is added for the edge between them. */
const OUTLINE_POINTS = 16;
const SPARE_VOXELS = 1;
/** A template with voxels this many times finer than the reference's is blurred first, so that it does not alias. */
const ALIASING_STEP = 1.2;
const NOTABLE_LOST_SHARE = 0.01;

/** The reference's grid, widened to hold the rest of the template, which the method may yet pull in. */
function widened(reference: Grid, template: Grid, { chain, global }: Start): Grid {
  const coarse = resizeGrid(
    reference,
    reference.size.map((length) => Math.min(length, OUTLINE_POINTS)),
  );
  const toIndex = worldToIndex(reference);
  const outline = invertPoints(chainField(chain, coarse), samplePoints(template, OUTLINE_POINTS), global).map((point) =>
    applyAffine(toIndex, point),
  );
  const margin = (overhang: number, length: number): number =>
    Math.ceil(Math.min(Math.max(overhang + SPARE_VOXELS, 0), WIDEST_MARGIN * length));
  const along = (axis: number): number[] => outline.map((index) => index[axis]);
  const before = reference.size.map((length, axis) => margin(-Math.min(...along(axis)), length));
  const after = reference.size.map((length, axis) => margin(Math.max(...along(axis)) - length + 1, length));
  return padded(reference, before, after);
}

function padded(grid: Grid, before: readonly number[], after: readonly number[]): Grid {
  const origin = applyAffine(
    indexToWorld(grid),
    before.map((voxels) => -voxels),
  );
  return { ...grid, origin, size: grid.size.map((length, axis) => length + before[axis] + after[axis]) };
}

function placeValues(template: Image, field: DisplacementField, global: Affine): Image {
  const steps = composeAffine(worldToIndex(template.grid), composeAffine(global, indexToWorld(field.grid)));
  const sigmas = steps.matrix
    .map((row) => Math.hypot(...row))
    .map((step) => (step > ALIASING_STEP ? Math.sqrt(step ** 2 - 1) / 2 : 0));
  const source = sigmas.some(Boolean) ? { ...template, data: blur(template, sigmas).data } : template;
  return resample(source, field.grid, { field, interpolation: 'cubic', background: backgroundValue(template) });
}

/** Where the template is, and counts. Nothing, if that is everywhere. */
function placeMask({ template, templateMask }: ImagePair, field: DisplacementField): Image | undefined {
  const mask = templateMask ?? { grid: template.grid, data: new Float32Array(template.data.length).fill(1) };
  const placed = resample(mask, field.grid, { field, interpolation: 'nearest', background: 0 });
  return placed.data.includes(0) ? placed : undefined;
}

function placeLandmarks({ landmarks }: ImagePair, field: DisplacementField, global: Affine): ImagePair['landmarks'] {
  if (!landmarks?.length) return landmarks;
  const points = landmarks.map(({ template }) => template);
  return invertPoints(field, points, global).map((template, row) => ({ ...landmarks[row], template }));
}

/** The template keeps its values. */
export function placedPair(pair: ImagePair, { chain, global }: Start): ImagePair {
  const field = chainField(chain, widened(pair.reference.grid, pair.template.grid, { chain, global }));
  return {
    ...pair,
    template: placeValues(pair.template, field, global),
    templateMask: placeMask(pair, field),
    landmarks: placeLandmarks(pair, field, global),
  };
}

/** Inside a rim of background, by which a method finds the same level of no mass as in the original. */
function withRim({ grid, data }: Image): Image {
  const rim = grid.size.map(() => 1);
  return resample({ grid, data }, padded(grid, rim, rim), { interpolation: 'nearest', background: 0 });
}

function lossWarnings(placed: Image, mass: Mass): Warning[] {
  const lost =
    1 - (statisticsOf(placed.data).sum * voxelVolume(placed.grid)) / (mass.sum * voxelVolume(mass.image.grid));
  if (!(lost > NOTABLE_LOST_SHARE)) return [];
  const message =
    `About ${Number((100 * lost).toPrecision(2))}% of the template's mass lies far outside the reference once it is ` +
    'aligned, and was left out. The rest was scaled to the mass of the reference.';
  return [{ code: 'mass-differs', message }];
}

/** The template keeps its mass: it becomes denser where the start compresses it. Its mask is already applied. */
export function placedMassPair(pair: ImagePair, start: Start, mass: Mass): { pair: ImagePair; warnings: Warning[] } {
  const { template, reference } = pair;
  // Raw values have no background, and must stay positive.
  const isRaw = mass.kind === 'raw';
  const field = chainField(start.chain, isRaw ? reference.grid : widened(reference.grid, template.grid, start));
  const pulled = isRaw ? pullDensity(mass.image, field, 'linear', 'edge') : pullDensity(mass.image, field, 'cubic', 0);
  const { grid, data } = isRaw ? pulled : withRim(pulled);
  const least = isRaw ? 1e-6 * mass.typical : 0;
  const values = data.map((density) => mass.zero + mass.sign * Math.max(density, least));
  return {
    pair: {
      ...pair,
      template: { ...template, grid, data: values },
      templateMask: undefined,
      landmarks: placeLandmarks(pair, field, start.global),
    },
    warnings: lossWarnings(pulled, mass),
  };
}
