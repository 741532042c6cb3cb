import type { Space } from '../../src-shared/view/study.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { asVolume } from '../../src-solver/image/plane.js';
import { type CarryOptions, carryImage } from '../exports/carry-image.js';
import { gridsForPoints, mapPoints, mapPointsOfSlice } from '../exports/mapping.js';
import { distortionIn, undistortion } from '../exports/undistort-image.js';
import { checkImage, checkPoints } from './checks.js';
import { type Result, type WarningOptions, passOn } from './result.js';
import { asHeld } from './whole-maps.js';

export interface ApplyOptions extends CarryOptions, WarningOptions {}

/** Carries an image that lies over the template onto the reference's grid, or with `inverse` the other way. */
export function applyToImage(result: Result, image: Image, options: ApplyOptions = {}): Image {
  checkImage(image, 'image');
  const { channels, warnings } = carryImage(asHeld(result).transform, { channels: [image], layout: 'grey' }, options);
  passOn(warnings, options);
  return channels[0];
}

export interface UndistortOptions extends Pick<CarryOptions, 'labels' | 'interpolation'>, WarningOptions {}

/** Undoes the scanner's distortion that a result found, in an image that is encoded as the given scan was. */
export async function undistortImage(
  result: Result,
  image: Image,
  encodedAs: Space,
  options: UndistortOptions = {},
): Promise<Image> {
  checkImage(image, 'image');
  const correct = await undistortion(distortionIn(asHeld(result)), { ...options, undistort: encodedAs });
  const { channels, warnings } = correct({ channels: [image], layout: 'grey' });
  passOn(warnings, options);
  return channels[0];
}

/** Takes points of one image, in LPS millimetres, to the matching points of the other. Those of a slice may be 3D. */
export function applyToPoints(result: Result, points: readonly WorldPoint[], from: Space): WorldPoint[] {
  if (from !== 'template' && from !== 'reference') throw new InputError('Points come from "template" or "reference".');
  const { transform } = asHeld(result);
  const [grid] = gridsForPoints(transform, from);
  const areInSpace = grid.plane && points[0]?.length === 3;
  checkPoints(points, areInSpace ? asVolume(grid) : grid);
  if (areInSpace) return mapPointsOfSlice(transform, points, from);
  return mapPoints(transform, points, from);
}
