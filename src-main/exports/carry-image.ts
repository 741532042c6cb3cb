// Carries an image of one side onto the grid of the other.
import type { Space } from '../../src-shared/view/study.js';
import { InputError } from '../../src-solver/errors.js';
import { backgroundValue } from '../../src-solver/image/background.js';
import { type Grid, createGrid, indexToWorld, sameGrid, worldToIndex } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { applyAffine, composeAffine, dot } from '../../src-solver/image/matrix.js';
import { moveMass } from '../../src-solver/transform/conserve-mass.js';
import { type Interpolation, resample } from '../../src-solver/transform/resample.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';
import type { MultiChannelImage } from '../io/write-image.js';
import { type Mapping, fieldOf, gridOf } from './mapping.js';

export interface CarryOptions {
  /** Carries an image of the reference onto the template's grid. */
  inverse?: boolean;
  /** Every value of the result is one of the image's. */
  labels?: boolean;
  /** Takes the values for densities, and keeps their sum times the voxel volume. */
  conserveMass?: boolean;
  /** Linear by default. */
  interpolation?: Interpolation;
  /** The value outside the image. By default, that of its border. */
  background?: number;
}

/** A correction to the total that is smaller than this is the error of sampling. */
const NOTABLE_CORRECTION = 0.01;

export function checkCarryOptions({ labels, conserveMass, interpolation = 'nearest', background }: CarryOptions): void {
  if (labels && conserveMass) throw new InputError('Labels have no mass to conserve. Choose one of the two options.');
  if (labels && interpolation !== 'nearest') throw new InputError('Labels can only be interpolated as nearest.');
  if (background === undefined) return;
  if (!Number.isFinite(background)) throw new InputError('The background must be a number.');
  if (conserveMass) throw new InputError('A chosen background would add mass. Leave it out when conserving mass.');
}

/** Whether the box around `a`, along the axes of `b`, meets `b`. */
function reaches(a: Grid, b: Grid): boolean {
  const toIndex = composeAffine(worldToIndex(b), indexToWorld(a));
  const centre = applyAffine(
    toIndex,
    a.size.map((length) => (length - 1) / 2),
  );
  return b.size.every((length, axis) => {
    const extent = dot(toIndex.matrix[axis].map(Math.abs), a.size);
    return Math.abs(centre[axis] - (length - 1) / 2) < (extent + length) / 2;
  });
}

/** Where the image lies. Anything that is not plainly right is refused or warned of. */
function placement({ grid, name = 'The image' }: Image, mapping: Mapping, side: Space, warnings: string[]): Grid {
  const other = side === 'template' ? 'reference' : 'template';
  const home = gridOf(mapping, side);
  if (grid.size.length !== home.size.length)
    throw new InputError(`${name} is ${grid.size.length}D, but the result is ${home.size.length}D.`);
  if (sameGrid(grid, home)) return grid;
  const isPicture = sameGrid(grid, createGrid(grid.size));
  if (isPicture && grid.size.join() === home.size.join()) {
    warnings.push(`${name} has no geometry of its own, so it is laid pixel for pixel on the ${side}.`);
    return home;
  }
  const fitsOther = sameGrid(grid, gridOf(mapping, other));
  const advice = fitsOther
    ? ` It has the ${other}'s grid: an image of the ${other} goes the other way, ${side === 'template' ? 'with' : 'without'} --inverse.`
    : '';
  if (!reaches(grid, home) || !reaches(home, grid))
    throw new InputError(`${name} does not overlap the ${side} in space.${advice}`);
  if (fitsOther || isPicture) {
    warnings.push(
      `${name} is ${grid.size.join(' × ')} and the ${side} ${home.size.join(' × ')}. It is placed by its coordinates.${advice}`,
    );
  }
  return grid;
}

function carryLabels(channels: Image[], field: DisplacementField, chosen?: number): Image[] {
  // One voxel gives the background of every channel, so that no new colour is mixed.
  const [{ grid, data }] = channels;
  const unlabelled = channels.length === 1 && data.includes(0) ? 0 : backgroundValue({ grid, data });
  const voxel = Math.max(data.indexOf(unlabelled), 0);
  return channels.map((channel) =>
    resample(channel, field.grid, { field, interpolation: 'nearest', background: chosen ?? channel.data[voxel] }),
  );
}

function carryMass(image: Image, field: DisplacementField, options: CarryOptions, warnings: string[]): Image {
  const { name = 'The image' } = image;
  const { image: moved, correction } = moveMass(image, field, options.interpolation);
  if (correction === Infinity) throw new InputError(`All the mass of ${name} falls outside the other image.`);
  if (Math.abs(correction - 1) > NOTABLE_CORRECTION) {
    warnings.push(
      `The values of ${name} are multiplied by ${correction.toPrecision(3)} to keep its total, most likely because mass crosses the edge of the image. Totals of parts are off by that factor.`,
    );
  }
  if (backgroundValue(image) < 0)
    warnings.push(`${name} has a negative background, which counts as negative mass. For CT, add 1000 first.`);
  return moved;
}

export function carryImage(
  mapping: Mapping,
  source: MultiChannelImage,
  options: CarryOptions,
): MultiChannelImage & { warnings: string[] } {
  checkCarryOptions(options);
  const { inverse, labels, conserveMass, interpolation = 'linear', background } = options;
  const { layout } = source;
  const warnings: string[] = [];
  const grid = placement(source.channels[0], mapping, inverse ? 'reference' : 'template', warnings);
  const placed = source.channels.map((channel) => ({ ...channel, grid }));
  const field = fieldOf(mapping.transform, inverse);
  if (labels) return { channels: carryLabels(placed, field, background), layout, warnings };
  const alpha = layout === 'rgba' || layout === 'grey-alpha' ? placed.at(-1) : undefined;
  const channels = placed.map((channel) =>
    conserveMass && channel !== alpha
      ? carryMass(channel, field, options, warnings)
      : resample(channel, field.grid, { field, interpolation, background }),
  );
  return { channels, layout, warnings: [...new Set(warnings)] };
}
