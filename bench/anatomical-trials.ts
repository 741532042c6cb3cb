// Seeded random trials of alignment: rotations, scales, partial overlaps, warps, noise and bias fields.
import { rotation, scaleMatrix } from '../src-solver/image/rotation.js';
import { blur } from '../src-solver/image/filter.js';
import { type Grid, worldToIndex } from '../src-solver/image/grid.js';
import type { Image } from '../src-solver/image/image.js';
import { type Affine, applyAffine, identity, scale, timesMatrix } from '../src-solver/image/matrix.js';
import { lazy } from '../src-solver/support/lazy.js';
import type { MethodName } from '../src-solver/contract/options.js';
import { HEAD, ITK_DATA, headAt, itkSlice } from './anatomical-cases.js';
import { type KnownPair, aboutCentre, crop, degrade, randomWarp, warpedPair } from './known-warps.js';
import { normalSource } from './random.js';

export interface TrialFamily {
  name: string;
  method: MethodName;
  needs: string[];
  /** The template, and the aligned image from which the reference is made. */
  images(): Promise<[Image, Image]>;
  /** The size of the warp in voxels. */
  warp: number;
  /** Each image keeps only this share of its width, at opposite sides. */
  keep: number;
}

const NOISE = 0.03;
const BIAS = 0.2;

const sameContrast = lazy(async (): Promise<[Image, Image]> => {
  const slice = await itkSlice('T1SliceBorder20');
  return [slice, slice];
});
const twoContrasts = lazy(() => Promise.all([itkSlice('ProtonDensitySliceBorder20'), itkSlice('T1SliceBorder20')]));
const head = lazy(async (): Promise<[Image, Image]> => {
  const volume = await headAt(3);
  return [volume, volume];
});
/** Like PET: the values of grey matter light up, blurred to 7 mm at half height. */
const headAndUptake = lazy(async (): Promise<[Image, Image]> => {
  const [volume] = await head();
  const data = volume.data.map((value) => 10 * Math.exp(-(((value - 80) / 15) ** 2)) + Number(value > 30));
  return [volume, blur({ ...volume, data }, [1, 1, 1])];
});

const SUBJECTS = [
  { name: 'slice', needs: [ITK_DATA], images: sameContrast, warp: 6 },
  { name: 'two contrasts', needs: [ITK_DATA], images: twoContrasts, warp: 6 },
  { name: 'head', needs: [HEAD], images: head, warp: 2.5 },
  { name: 'head and uptake', needs: [HEAD], images: headAndUptake, warp: 2.5 },
];

export const TRIAL_FAMILIES: TrialFamily[] = SUBJECTS.flatMap(({ name, warp, ...subject }): TrialFamily[] => [
  { ...subject, name: `${name}, turned`, method: 'rigid', warp: 0, keep: 1 },
  { ...subject, name: `${name}, half overlap`, method: 'rigid', warp: 0, keep: 0.67 },
  { ...subject, name: `${name}, scaled and sheared`, method: 'affine', warp: 0, keep: 1 },
  { ...subject, name: `${name}, warped`, method: 'anatomical', warp, keep: 1 },
]);

/** Any rotation in 2D and up to 45° in 3D; for `affine`, also a scale from 0.7 to 1.3 and a shear. */
function randomPose(grid: Grid, method: MethodName, normal: () => number): Affine {
  const uniform = (): number => Math.atan2(normal(), normal()) / Math.PI;
  const axis = grid.size.map(normal);
  const turn =
    axis.length === 2
      ? [Math.PI * uniform()]
      : scale(axis, ((Math.PI / 4) * Math.sqrt(Math.abs(uniform()))) / Math.hypot(...axis));
  const shift = grid.size.map((length, along) => 0.08 * uniform() * length * grid.spacing[along]);
  if (method !== 'affine') return aboutCentre(grid, rotation(turn), shift);
  const shear = identity(axis.length).map((row) => row.map((value) => value + 0.06 * uniform()));
  return aboutCentre(grid, scaleMatrix(timesMatrix(rotation(turn), shear), 1 + 0.3 * uniform()), shift);
}

function isInside(grid: Grid, point: readonly number[]): boolean {
  return applyAffine(worldToIndex(grid), point).every((index, axis) => index >= 0 && index <= grid.size[axis] - 1);
}

/** The error is measured where both images show the subject. */
export async function makeTrial({ method, images, warp, keep }: TrialFamily, seed: number): Promise<KnownPair> {
  const [whole, source] = await images();
  const { size, spacing } = whole.grid;
  const kept = size.with(0, Math.round(keep * size[0]));
  const [left, right] = [0, size[0] - kept[0]].map((first) => size.map((_, axis) => (axis === 0 ? first : 0)));
  const field = randomWarp(whole.grid, warp * spacing[0], 4 * seed);
  const { pair, truth } = warpedPair(
    whole,
    crop(source, right, kept),
    field,
    randomPose(whole.grid, method, normalSource(4 * seed + 1)),
  );
  const [template, reference] = [crop(whole, left, kept), pair.reference].map((image, index) =>
    degrade(image, { noise: NOISE, bias: BIAS }, 4 * seed + 2 + index),
  );
  return { pair: { template, reference }, truth: truth.filter((spot) => isInside(template.grid, spot.template)) };
}
