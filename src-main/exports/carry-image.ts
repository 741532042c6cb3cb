// Carries an image of one side onto the grid of the other.
import { InputError } from '../../src-solver/support/errors.js';
import { backgroundValue } from '../../src-solver/image/background.js';
import type { Image } from '../../src-solver/image/image.js';
import { lazy } from '../../src-solver/support/lazy.js';
import { moveMass } from '../../src-solver/transform/conserve-mass.js';
import { type Interpolation, resample, resampleField } from '../../src-solver/transform/resample.js';
import { pulling, wholeField } from '../../src-solver/transform/sample.js';
import type { DisplacementField, Transform } from '../../src-solver/transform/transform.js';
import { LARGEST_EXACT } from '../io/stored/large-ids.js';
import type { MultiChannelImage } from '../io/write-image.js';
import { type Resolution, gridsFor } from './apply-grids.js';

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
  /** `own` keeps the detail of a finer image. It is the default only for a magnified picture without geometry. */
  resolution?: Resolution;
}

/** A correction to the total that is smaller than this is the error of sampling. */
const NOTABLE_CORRECTION = 0.01;

export function checkCarryOptions(options: CarryOptions): void {
  const { labels, conserveMass, interpolation = 'nearest', background, resolution = 'own' } = options;
  if (resolution !== 'own' && resolution !== 'result')
    throw new InputError('The resolution must be "result" or "own".');
  if (labels && conserveMass) throw new InputError('Labels have no mass to conserve. Choose one of the two options.');
  if (labels && interpolation !== 'nearest') throw new InputError('Labels can only be interpolated as nearest.');
  if (background === undefined) return;
  if (!Number.isFinite(background)) throw new InputError('The background must be a number.');
  if (labels && Math.abs(background) > LARGEST_EXACT)
    throw new InputError(`The background of labels can be at most ${LARGEST_EXACT.toLocaleString('en')}.`);
  if (conserveMass) throw new InputError('A chosen background would add mass. Leave it out when conserving mass.');
}

/** For each channel. One voxel gives them all, so that no new colour is mixed. */
function unlabelledValues({ channels, layout }: MultiChannelImage): number[] {
  const [{ grid, data, labels }] = channels;
  // A segmentation may be cropped so tightly that a segment fills its border.
  if (!layout.startsWith('rgb') && labels?.some(({ name }) => name)) return channels.map(() => 0);
  const unlabelled = channels.length === 1 && data.includes(0) ? 0 : backgroundValue({ grid, data });
  const voxel = Math.max(data.indexOf(unlabelled), 0);
  return channels.map((channel) => channel.data[voxel]);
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
  transform: Transform,
  source: MultiChannelImage,
  options: CarryOptions,
): MultiChannelImage & { warnings: string[] } {
  checkCarryOptions(options);
  const { inverse, labels, conserveMass, interpolation = 'linear', background } = options;
  const { layout } = source;
  const side = inverse ? 'reference' : 'template';
  const { from, to, warnings } = gridsFor(source.channels[0], transform, side, options.resolution);
  const placed = source.channels.map((channel) => ({ ...channel, grid: from }));
  const through = pulling(transform, inverse);
  const fieldOnTarget = lazy(() => resampleField(inverse ? wholeField(transform, true) : transform.field(), to));
  if (labels) {
    const outside = unlabelledValues(source);
    const pull = (channel: Image, at: number): Image =>
      resample(channel, to, { ...through, interpolation: 'nearest', background: background ?? outside[at] });
    return { channels: placed.map(pull), layout, warnings };
  }
  const alpha = layout === 'rgba' || layout === 'grey-alpha' ? placed.at(-1) : undefined;
  const channels = placed.map((channel) =>
    conserveMass && channel !== alpha
      ? carryMass(channel, fieldOnTarget(), options, warnings)
      : { ...resample(channel, to, { ...through, interpolation, background }), labels: undefined },
  );
  return { channels, layout, warnings: [...new Set(warnings)] };
}
