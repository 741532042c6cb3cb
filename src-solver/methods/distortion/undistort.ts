// Corrects further images with a result's b.
import { nameOf } from '../../contract/check-pair.js';
import { InputError } from '../../support/errors.js';
import { isPlain } from '../../image/calibration.js';
import type { Image } from '../../image/image.js';
import type { Report } from '../../contract/registration.js';
import type { Interpolation } from '../../transform/resample.js';
import { Correction } from './correction.js';
import type { Encoding } from '../../contract/method-reports.js';
import { SAME_READOUT, acquisitionOf, directionText, gridDifference } from './encoding.js';

type Side = 'template' | 'reference';

/** Undoes a scanner's distortion in the frames of a series. */
export interface Undistorter {
  /** With the intensity restored. */
  correct(frame: Image, interpolation: Interpolation): Image;
  /** With the values as they are. */
  move(frame: Image, interpolation: Interpolation): Image;
  warnings: string[];
}

function checkGrid(image: Image, shift: Image): void {
  const isPicture = isPlain(image.grid) && image.grid.size.join() === shift.grid.size.join();
  const difference = isPicture ? undefined : gridDifference(image.grid, shift.grid);
  if (!difference) return;
  throw new InputError(
    `${nameOf(image, 'image')} and the two scans lie on different grids: ${difference}. Only a series on their grid can be undistorted.`,
  );
}

/** The wrong side would double the distortion. */
function checkSide(image: Image, side: Side, { axis, axisFrom, referenceSign }: Encoding): void {
  const acquisition = acquisitionOf(image);
  const { phaseAxis, phaseSign } = acquisition;
  if (phaseAxis === undefined || (phaseAxis !== axis && axisFrom === 'option')) return;
  const encoded = `${nameOf(image, 'image')} is encoded along ${directionText(acquisition)} by its sidecar`;
  if (phaseAxis !== axis)
    throw new InputError(`${encoded}, and the two scans along ${directionText({ phaseAxis: axis })}.`);
  const like: Side = phaseSign === referenceSign ? 'reference' : 'template';
  if (phaseSign && referenceSign && like !== side)
    throw new InputError(`${encoded}, as the ${like} is. Undistort it as the ${like}, not as the ${side}.`);
}

/** For a series that was acquired as `side` was. Refuses a first frame that does not fit the result. */
export function undistort(shift: Image, report: Report, side: Side, first: Image): Undistorter {
  const { encoding, moved } = report.distortion!;
  checkGrid(first, shift);
  checkSide(first, side, encoding);
  const own = first.acquisition?.readoutSeconds;
  const ratio = own && encoding.readout ? own / encoding.readout : 1;
  const scale = Math.abs(ratio - 1) > SAME_READOUT ? ratio : 1;
  const correction = new Correction({ shift, axis: encoding.axis, movement: moved && report.global }, side, scale);
  const rescaled = `${nameOf(first, 'image')} has a readout time of ${own} s, not ${encoding.readout} s, so the shift was scaled to it.`;
  return {
    correct: (image, interpolation) => correction.apply(image, interpolation),
    move: (image, interpolation) => correction.move(image, interpolation),
    warnings: scale === 1 ? [] : [rescaled],
  };
}
