// Seeded trials of the warning `poor-match`: real pairs placed at random, some of them spoiled on purpose.
import { type GlobalOptions, alignGlobally } from '../src-solver/alignment/index.js';
import type { ImagePair } from '../src-solver/contract/registration.js';
import { type Grid, type WorldPoint, createGrid, gridCentre, voxelVolume } from '../src-solver/image/grid.js';
import type { Image } from '../src-solver/image/image.js';
import {
  type Affine,
  type Matrix,
  add,
  applyAffine,
  composeAffine,
  diagonal,
  scale,
  subtract,
  timesMatrix,
} from '../src-solver/image/matrix.js';
import { rotation } from '../src-solver/image/rotation.js';
import { resample } from '../src-solver/transform/resample.js';
import { type KnownPair, aboutCentre, crop, degrade, landmarkError } from './known-warps.js';
import { normalSource } from './random.js';
import type { TrialSubject } from './trial-subjects.js';

export const CAUSES = [
  'none',
  'noise',
  'resampled',
  'cropped',
  'unrelated',
  'mirrored',
  'wrong start',
  'wrong size',
  'no overlap',
] as const;
export type Cause = (typeof CAUSES)[number];

export interface Trial extends KnownPair, Pick<GlobalOptions, 'roughStart'> {
  model: 'rigid' | 'affine';
}

export interface TrialResult {
  /** The mean error, as a share of the subject's radius. Infinite where there is no true map. */
  error: number;
  warned: boolean;
}

/** Errors as shares of the subject's radius, which is some 60 mm in a brain. Between them, a result counts as neither. */
export const [GOOD, GROSS] = [0.12, 0.3];

function randomTurn({ size }: Grid, normal: () => number, leastDegrees: number = 0): Matrix {
  const share = Math.abs(Math.atan2(normal(), normal())) / Math.PI;
  const axis = size.length === 2 ? [normal()] : size.map(normal);
  return rotation(scale(axis, ((leastDegrees + share * (180 - leastDegrees)) * Math.PI) / 180 / Math.hypot(...axis)));
}

/** Changes only the template's header: by a turn or reflection about its centre, and then by a change of size. */
function withHeader({ pair, truth }: KnownPair, turn: Matrix, size: number = 1): KnownPair {
  const { grid } = pair.template;
  const move = aboutCentre(
    grid,
    turn.map((row) => scale(row, size)),
    scale(grid.spacing, 9),
  );
  const moved = {
    size: grid.size,
    origin: applyAffine(move, grid.origin),
    direction: timesMatrix(turn, grid.direction),
    spacing: scale(grid.spacing, size),
  };
  return {
    pair: { ...pair, template: { ...pair.template, grid: moved } },
    truth: truth.map((spot) => ({ ...spot, template: applyAffine(move, spot.template) })),
  };
}

/** The same subject in an array along the world's axes, which then tells nothing of the pose. */
function resampledUpright(image: Image): Image {
  const { size, spacing, direction } = image.grid;
  const step = voxelVolume(image.grid) ** (1 / size.length);
  const extents = direction.map((row) =>
    row.reduce((sum, cosine, axis) => sum + Math.abs(cosine) * size[axis] * spacing[axis], 0),
  );
  const grid = createGrid(
    extents.map((extent) => Math.ceil(extent / step)),
    { spacing: size.map(() => step) },
  );
  return resample(
    image,
    { ...grid, origin: subtract(gridCentre(image.grid), gridCentre(grid)) },
    { interpolation: 'linear' },
  );
}

function part(image: Image, axis: number, from: number, to: number): Image {
  const { size } = image.grid;
  const first = size.map((length, along) => (along === axis ? Math.round(from * length) : 0));
  return crop(image, first, size.with(axis, Math.round((to - from) * size[axis])));
}

export function swapped({ pair, truth }: KnownPair): KnownPair {
  return {
    pair: { template: pair.reference, reference: pair.template },
    truth: truth.map(({ template, reference }) => ({ template: reference, reference: template })),
  };
}

/** Nothing if the cause makes no failure of this subject. */
export async function makeWarningTrial(
  subject: TrialSubject,
  others: TrialSubject[],
  cause: Cause,
  seed: number,
): Promise<Trial | undefined> {
  const normal = normalSource(seed);
  const loaded = await subject.load();
  const known = normal() > 0 ? loaded : swapped(loaded);
  const { template, reference } = known.pair;
  const model = subject.people === 2 || normal() > 0 ? 'affine' : 'rigid';
  const turn = randomTurn(template.grid, normal);
  const placed = (
    pair: Partial<ImagePair>,
    truth: KnownPair['truth'] = known.truth,
    size?: number,
    pose: Matrix = turn,
  ): Trial => {
    return { model, ...withHeader({ pair: { ...known.pair, ...pair }, truth }, pose, size) };
  };
  if (cause === 'noise') return placed({ template: degrade(template, { noise: 0.08, bias: 0.15 }, seed) });
  if (cause === 'cropped') return placed({ template: part(template, 1, 0.25, 1) });
  if (cause === 'no overlap')
    return placed({ template: part(template, 1, 0, 0.45), reference: part(reference, 1, 0.55, 1) });
  if (cause === 'wrong size') return { ...placed({}, known.truth, normal() > 0 ? 1.6 : 0.6), model: 'rigid' };
  if (cause === 'mirrored') {
    const flip = diagonal(template.grid.size.map((_, axis) => (axis === 0 ? -1 : 1)));
    return subject.people === 1 ? placed({}, known.truth, 1, timesMatrix(turn, flip)) : undefined;
  }
  if (cause === 'unrelated') {
    const strangers = others.filter(
      (other) => other.dimensions === subject.dimensions && other.anatomy !== subject.anatomy,
    );
    const stranger = (await strangers[seed % strangers.length].load()).pair.template;
    const width = ({ size, spacing }: Grid): number =>
      Math.hypot(...size.map((length, axis) => length * spacing[axis]));
    return placed({ template: stranger }, [], width(reference.grid) / width(stranger.grid));
  }
  const trial = placed({});
  if (cause === 'none') return trial;
  if (cause === 'resampled') return { ...trial, pair: { reference, template: resampledUpright(trial.pair.template) } };
  const centres: Affine = {
    matrix: turn,
    offset: aboutCentre(
      reference.grid,
      turn,
      subtract(gridCentre(trial.pair.template.grid), gridCentre(reference.grid)),
    ).offset,
  };
  return {
    ...trial,
    roughStart: composeAffine(centres, aboutCentre(reference.grid, randomTurn(reference.grid, normal, 60))),
  };
}

/** The root mean square distance of some points from their centre. */
function radiusOf(points: WorldPoint[]): number {
  const centre = scale(points.reduce(add), 1 / points.length);
  return Math.hypot(...points.map((point) => Math.hypot(...subtract(point, centre)))) / Math.sqrt(points.length);
}

export async function runWarningTrial({ pair, truth, model, roughStart }: Trial): Promise<TrialResult> {
  const { affine, warnings } = await alignGlobally(pair, model, { similarity: 'auto', mirror: false, roughStart });
  const error =
    truth.length === 0
      ? Infinity
      : landmarkError(truth, (point) => applyAffine(affine, point)) / radiusOf(truth.map((spot) => spot.template));
  return { error, warned: warnings.some(({ code }) => code === 'poor-match') };
}
