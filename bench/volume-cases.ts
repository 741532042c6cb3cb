// Two visits between which a region changed its volume: the public pairs, and more of their kinds made from a seed.
import { dirname, join } from 'node:path';
import { readImage } from '../src-main/io/read-image.js';
import type { ImagePair } from '../src-solver/contract/registration.js';
import { blur, resizeImage } from '../src-solver/image/filter.js';
import { type WorldPoint } from '../src-solver/image/grid.js';
import { type Image, imageFromFunction } from '../src-solver/image/image.js';
import { type Affine, identity, scale } from '../src-solver/image/matrix.js';
import { rotation } from '../src-solver/image/rotation.js';
import { resolveOptions } from '../src-solver/methods/schema.js';
import { total } from '../src-solver/numerics/vectors.js';
import { fieldFromAffine } from '../src-solver/transform/field.js';
import { resample } from '../src-solver/transform/resample.js';
import { register } from '../src-solver/workflows/pair/register.js';
import { HEAD } from './anatomical-cases.js';
import { aboutCentre, degrade } from './known-warps.js';
import { normalSource } from './random.js';
import { PAIRS, loadRealImages } from './real-pairs.js';

export interface VolumeCase extends Pick<ImagePair, 'template' | 'reference'> {
  /** Each voxel's share of the region, in the template and in the reference. */
  regions: Image[];
}

/** In the head's white matter. */
const LESION_PLACES = [
  [-26, 14, 32],
  [27, -22, 14],
  [25, 42, 34],
];

export async function loadVolumeCase(name: 'visits' | 'atrophy' | 'growth'): Promise<VolumeCase> {
  const stem = name === 'visits' ? 'labels' : 'region';
  const regions = ['template', 'reference'].map((role) => readImage(join(PAIRS, name, `${role}-${stem}.nii.gz`)));
  return { ...(await loadRealImages(name)), regions: await Promise.all(regions) };
}

/** Each visit is posed, averaged to 2 mm and given noise and a bias field of its own. */
function scanned(heads: Image[], regions: Image[], seed: number): VolumeCase {
  const { grid } = heads[0];
  const normal = normalSource(seed);
  const draw = (size: number): number[] => grid.size.map(() => size * normal());
  const poses = heads.map((): Affine => aboutCentre(grid, rotation(draw(0.015)), draw(1)));
  const scan = (image: Image, visit: number): Image =>
    resizeImage(
      resample(image, grid, { affine: poses[visit], interpolation: 'linear', background: 'edge' }),
      grid.size.map((length) => Math.round(length / 2)),
    );
  const [template, reference] = heads.map((head, visit) =>
    degrade(scan(head, visit), { noise: 0.02, bias: 0.03 }, 2 * seed + visit),
  );
  return { template, reference, regions: regions.map(scan) };
}

/** The template's brain is smaller by this share, within a skull that stays. */
export async function withAtrophy(share: number, seed: number): Promise<VolumeCase> {
  const [head, stripped] = await Promise.all([readImage(HEAD), readImage(join(dirname(HEAD), 'ch2bet.nii.gz'))]);
  const { grid } = head;
  const brain = { grid, data: stripped.data.map((value) => Number(value > 0)) };
  const reach = blur(brain, [3, 3, 3]).data.map((near) => Math.min(1, 3 * near));
  const shrinking = aboutCentre(
    grid,
    identity(3).map((row) => scale(row, (1 - share) ** (-1 / 3))),
  );
  const components = fieldFromAffine(shrinking, grid).components.map((values) =>
    values.map((mm, at) => mm * reach[at]),
  );
  const shrunk = (image: Image): Image =>
    resample(image, grid, { field: { grid, components }, interpolation: 'cubic', background: 'edge' });
  return scanned([shrunk(head), head], [shrunk(brain), brain], seed);
}

/** A round lesion of these radii in the template and in the reference, at `level` times the tissue's brightness. */
export async function withGrowth(
  radiiMm: number[],
  level: number,
  seed: number,
): Promise<VolumeCase & { centre: WorldPoint }> {
  const head = await readImage(HEAD);
  const centre = LESION_PLACES[seed % LESION_PLACES.length];
  const distances = imageFromFunction(head.grid, ([x, y, z]) =>
    Math.hypot(x - centre[0], y - centre[1], z - centre[2]),
  );
  const regions = radiiMm.map((radius) => ({
    grid: head.grid,
    data: distances.data.map((mm) => Math.min(1, Math.max(0, radius + 0.5 - mm))),
  }));
  const fill = level * head.data[distances.data.findIndex((mm) => mm < 1)];
  const heads = regions.map(({ data }) => ({
    ...head,
    data: head.data.map((value, at) => value + (fill - value) * data[at]),
  }));
  return { ...scanned(heads, regions, seed), centre };
}

export function swapped({ template, reference, regions }: VolumeCase): VolumeCase {
  return { template: reference, reference: template, regions: regions.toReversed() };
}

/** For generated cases, whose two grids are alike. */
export function trueRatio({ regions }: VolumeCase): number {
  return total(regions[0].data) / total(regions[1].data);
}

/** The region's volume in the template over that in the reference: the mean Jacobian over the reference's region. */
export async function measuredRatio({ template, reference, regions }: VolumeCase, symmetric: boolean): Promise<number> {
  const options = resolveOptions({ method: 'anatomical', symmetric, check: false });
  const { data } = (await register({ template, reference }, options)).transform.jacobian();
  return total(regions[1].data.map((share, at) => share * data[at])) / total(regions[1].data);
}
