// Which of the two scans a series was encoded like. Undistorting it as the other would double its distortion.
import { nameOf } from '../../contract/check-pair.js';
import type { Encoding } from '../../contract/method-reports.js';
import type { Image } from '../../image/image.js';
import { quantiles } from '../../image/quantiles.js';
import { total } from '../../numerics/vectors.js';
import { InputError } from '../../support/errors.js';
import { acquisitionOf, directionText } from './encoding.js';

export type Side = 'template' | 'reference';

/** One side fits clearly better if it leaves less than this share of the other's mismatch. */
const CLEARLY_BETTER = 0.9;
/** The head's values are sorted into so many classes of tissue. */
const CLASSES = 32;

/**
 * The share of a frame's variance that the head's values do not predict: one minus the correlation ratio, which allows for
 * another contrast. A voxel counts by the square of its shift, since only where that is large do the sides differ.
 */
function mismatchOf({ data }: Image, head: Image, { data: shift }: Image): number {
  const [low, high] = quantiles(head.data, [0.005, 0.995]);
  const [weights, sums] = [new Float64Array(CLASSES), new Float64Array(CLASSES)];
  let squares = 0;
  for (let at = 0; at < data.length; at++) {
    const tissue = Math.min(CLASSES - 1, Math.max(0, Math.floor((CLASSES * (head.data[at] - low)) / (high - low))));
    const weight = shift[at] ** 2;
    weights[tissue] += weight;
    sums[tissue] += weight * data[at];
    squares += weight * data[at] ** 2;
  }
  const predicted = total(sums.map((sum, tissue) => sum ** 2 / weights[tissue] || 0));
  return (squares - predicted) / (squares - total(sums) ** 2 / total(weights));
}

/** The side whose correction makes a frame clearly more like the undistorted head, if either does. */
export function fittingSide(correctedAs: (side: Side) => Image, head: Image, shift: Image): Side | undefined {
  const [template, reference] = [correctedAs('template'), correctedAs('reference')].map((frame) =>
    mismatchOf(frame, head, shift),
  );
  if (template < CLEARLY_BETTER * reference) return 'template';
  return reference < CLEARLY_BETTER * template ? 'reference' : undefined;
}

/** The side by the series' sidecar. It is compared with the scans' own sidecars, which `--positive` does not change. */
function declaredSide(series: Image, encoding: Encoding): Side | undefined {
  const { axis, axisFrom, recorded } = encoding;
  const acquisition = acquisitionOf(series);
  const { phaseAxis, phaseSign } = acquisition;
  if (phaseAxis === undefined || (phaseAxis !== axis && axisFrom === 'option')) return undefined;
  if (phaseAxis !== axis)
    throw new InputError(`${encodedText(series)}, and the two scans along ${directionText({ phaseAxis: axis })}.`);
  const referenceSign = recorded?.referenceSign ?? encoding.referenceSign;
  return phaseSign && referenceSign && (phaseSign === referenceSign ? 'reference' : 'template');
}

function encodedText(series: Image): string {
  return `${nameOf(series, 'image')} is encoded along ${directionText(acquisitionOf(series))} by its sidecar`;
}

/** Refuses a side that the sidecar speaks against, unless the images speak for it. Returns warnings. */
export function checkSide(series: Image, side: Side, encoding: Encoding, fitting?: Side): string[] {
  const declared = declaredSide(series, encoding) ?? side;
  if (declared !== side) {
    const finding = `${encodedText(series)}, as the ${declared} is`;
    if (fitting !== side) throw new InputError(`${finding}. Undistort it as the ${declared}, not as the ${side}.`);
    return [`${finding} said to be, yet it fits as the ${side}. Check the sidecars and the sign of the field map.`];
  }
  if ((fitting ?? side) === side) return [];
  return [
    `${nameOf(series, 'image')} is distorted as the ${fitting} is, so undistorting it as the ${side} makes it worse. ` +
      `Undistort it as the ${fitting}.`,
  ];
}
