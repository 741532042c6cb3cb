// Corrects further images with a result's b.
import { nameOf } from '../../contract/check-pair.js';
import { InputError } from '../../support/errors.js';
import { isPlain } from '../../image/calibration.js';
import type { Image } from '../../image/image.js';
import type { Report } from '../../contract/registration.js';
import type { Interpolation } from '../../transform/resample.js';
import type { DisplacementField } from '../../transform/transform.js';
import { Correction } from './correction.js';
import { SAME_READOUT, gridDifference } from './encoding.js';
import { type Side, checkSide, fittingSide } from './side.js';
import { baselineNote, signalOf, withOffset } from './signal.js';

/** Undoes a scanner's distortion in the frames of a series. */
export interface Undistorter {
  /** With the intensity restored. */
  correct(frame: Image, interpolation: Interpolation): Image;
  /** With the values as they are. */
  move(frame: Image, interpolation: Interpolation): Image;
  /** For a caller that resamples by itself: the result is (image(x + field) − baseline) · stretch + baseline. */
  parts(): { field: DisplacementField; stretch: Float32Array; baseline: number };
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

/** What a result holds of the distortion. */
export interface FoundDistortion {
  report: Report;
  shift: Image;
  /** Without it, the side is checked by the sidecars alone. */
  corrected?: Image;
}

/** For a series that was acquired as `side` was. Refuses a first frame that does not fit the result. */
export function undistort({ report, shift, corrected }: FoundDistortion, side: Side, first: Image): Undistorter {
  const { encoding, moved } = report.distortion!;
  const { axis } = encoding;
  checkGrid(first, shift);
  // The shift belongs to the scans' true readout time, whichever the field map was asked to assume.
  const [own, fitted] = [first.acquisition?.readoutSeconds, encoding.recorded?.readout ?? encoding.readout];
  const ratio = own && fitted ? own / fitted : 1;
  const scale = Math.abs(ratio - 1) > SAME_READOUT ? ratio : 1;
  const correctionAs = (as: Side): Correction =>
    new Correction({ shift, axis, movement: moved && report.global }, as, scale);
  const correction = correctionAs(side);
  const { image: signal, baseline } = signalOf(first);
  const correctedAs = (as: Side): Image => (as === side ? correction : correctionAs(as)).apply(signal);
  const warnings = checkSide(first, side, encoding, corrected && fittingSide(correctedAs, corrected, shift));
  const name = nameOf(first, 'image');
  if (scale !== 1)
    warnings.push(`${name} has a readout time of ${own} s, not ${fitted} s, so the shift was scaled to it.`);
  if (baseline) warnings.push(baselineNote(first.name ?? 'the image', baseline));
  return {
    correct: (image, interpolation) =>
      withOffset(correction.apply(withOffset(image, -baseline), interpolation), baseline),
    move: (image, interpolation) => correction.move(image, interpolation),
    parts: () => ({ field: correction.wholeField(), stretch: correction.stretch, baseline }),
    warnings,
  };
}
