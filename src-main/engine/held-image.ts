// The ways an image comes into the store: from a file, from memory, or as a slice of another.
import { createHash } from 'node:crypto';
import type { ImageChoice, ImageInfo } from '../../src-shared/protocol/images.js';
import { subjectExtent } from '../../src-shared/view/sampling/extent.js';
import { isHounsfield } from '../../src-shared/view/sampling/ranges.js';
import { InputError } from '../../src-solver/support/errors.js';
import { withoutCalibration } from '../../src-solver/image/calibration.js';
import type { Image } from '../../src-solver/image/image.js';
import { add, product, scale } from '../../src-solver/image/matrix.js';
import { statisticsOf } from '../../src-solver/image/statistics.js';
import { gridFrom, placementOf } from '../io/stored/geometry.js';
import { ONE_SLICE } from '../io/stored/itk-reading.js';
import { type ReadOptions, openImage } from '../io/read-image.js';
import { splitChannels } from '../io/stored/samples.js';
import { acquisitionOfSlice } from '../io/sidecar.js';
import { describeInput } from '../results/inputs.js';
import type { InputRecord } from '../results/summary.js';
import { type HeldImage, newId } from './store.js';

/** What the page needs to show an image well. */
export function appearanceOf(image: Image): Pick<ImageInfo, 'unit' | 'extent' | 'labels'> {
  return { unit: isHounsfield(image) ? 'HU' : undefined, extent: subjectExtent(image), labels: image.labels };
}

function describe(image: Image): ImageInfo {
  const { name = 'image', grid, data } = image;
  const { min, max } = statisticsOf(data);
  const storage = { type: 'float32', channels: 1, channelNames: ['grey'], frames: 1 };
  return { id: newId(), name, grid, ...appearanceOf(image), min, max, ...storage, choice: {}, warnings: [] };
}

/** Without a record of its file, an image is known by the hash of its pixels. */
export function heldImage(image: Image, record?: InputRecord): HeldImage {
  const info = describe(image);
  record ??= { name: info.name, sha256: createHash('sha256').update(image.data).digest('hex') };
  return { info, image, record, warnings: [] };
}

export async function readHeldImage(
  path: string,
  choice: ImageChoice = {},
  context: Pick<ReadOptions, 'members' | 'over'> = {},
): Promise<HeldImage> {
  const opened = await openImage(path, { ...choice, ...context });
  const { image, warnings, info } = opened;
  const storage = { type: info.type, channels: info.channels.length, channelNames: info.channels, frames: info.frames };
  return {
    info: { ...describe(image), ...storage, choice, warnings: warnings.map(({ message }) => message) },
    image,
    record: await describeInput(opened, choice),
    warnings,
  };
}

/** The same image as `--ignore-calibration` reads. */
export function heldWithoutCalibration(held: HeldImage): HeldImage {
  const grid = withoutCalibration(held.image.grid);
  const info = { ...held.info, id: newId(), grid, choice: { ...held.info.choice, ignoreCalibration: true } };
  return { ...held, info, image: { ...held.image, grid }, record: { ...held.record, ignoreCalibration: true } };
}

/** The same image as `--slice` reads. */
export function heldSlice(volume: HeldImage, slice: NonNullable<InputRecord['slice']>): HeldImage {
  const { axis, index } = slice;
  const { grid, data } = volume.image;
  if (grid.size.length !== 3 || !Number.isInteger(index) || !(index >= 0 && index < grid.size[axis])) {
    throw new InputError(`${volume.info.name} has no slice ${index}.`);
  }
  const { origin, steps } = placementOf(grid);
  const image = {
    ...volume.image,
    acquisition: acquisitionOfSlice(volume.image.acquisition, grid.size.with(axis, 1)),
    grid: gridFrom(grid.size.with(axis, 1), { steps, origin: add(origin, scale(steps[axis], index)) }),
    data: splitChannels(data, grid.size[axis], product(grid.size.slice(0, axis)))[index].slice(),
  };
  const { id, min, max, extent } = describe(image);
  const info = { ...volume.info, id, min, max, extent, grid: image.grid, slice };
  return { ...volume, info, image, record: { ...volume.record, slice, itk: ONE_SLICE } };
}
