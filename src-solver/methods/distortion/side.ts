// Which of the two scans a series was encoded like. Undistorting it as the other would double its distortion.
import { nameOf } from '../../contract/check-pair.js';
import type { Encoding } from '../../contract/method-reports.js';
import { blur } from '../../image/filter.js';
import type { Image } from '../../image/image.js';
import { InputError } from '../../support/errors.js';
import { acquisitionOf, directionText } from './encoding.js';
import { derivative } from './lines.js';

export type Side = 'template' | 'reference';

/** One side fits clearly better if it leaves less than this share of the other's mismatch. */
const CLEARLY_BETTER = 0.9;
/** In voxels: the blur against noise. */
const SMOOTHING = 0.7;

/**
 * The strength of the edges across the axis, which other contrasts share. It is weighted by the square of the shift, since
 * only where that is large do the sides differ, and scaled so that the product of two is their correlation.
 */
function edgesOf(image: Image, { data: shift }: Image, axis: number): Float32Array {
  const sigmas = image.grid.size.map(() => SMOOTHING);
  const edges = derivative(blur(image, sigmas), axis);
  let [total, sum, squares] = [0, 0, 0];
  for (let at = 0; at < edges.length; at++) {
    const weight = shift[at] ** 2;
    total += weight;
    sum += weight * Math.abs(edges[at]);
    squares += weight * edges[at] ** 2;
  }
  const [mean, length] = [sum / total, Math.sqrt(squares - sum ** 2 / total)];
  return edges.map((edge, at) => (shift[at] * (Math.abs(edge) - mean)) / length);
}

/** The side whose correction makes a frame clearly more like the undistorted head, if either does. */
export function fittingSide(
  correctedAs: (side: Side) => Image,
  head: Image,
  shift: Image,
  axis: number,
): Side | undefined {
  const wanted = edgesOf(head, shift, axis);
  const [template, reference] = (['template', 'reference'] as const).map((side) =>
    edgesOf(correctedAs(side), shift, axis).reduce((sum, edge, at) => sum + edge * wanted[at], 0),
  );
  const [better, worse] = [Math.max(template, reference), Math.min(template, reference)];
  if (!(1 - better < CLEARLY_BETTER * (1 - worse))) return undefined;
  return template > reference ? 'template' : 'reference';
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
