import { statisticsOf } from '../../../src-solver/image/statistics.js';
import type { ImageToStore } from './stored-image.js';

const MOST_SAMPLES = 100_000;
const OUTLIER_SHARE = 0.005;
/** Where all but the outliers span less of the range than this, the picture would look blank. */
const VISIBLE_SHARE = 0.1;

type Window = [black: number, white: number];

function visibleWindow(planes: readonly Float32Array[], min: number, max: number): Window {
  if (!(min < max)) return max > 0 ? [0, max] : [max || 0, (max || 0) + 1];
  const stride = Math.ceil((planes.length * planes[0].length) / MOST_SAMPLES) | 1;
  const sample = Float32Array.from(
    planes.flatMap((plane) => Array.from(plane.filter((value, i) => i % stride === 0 && Number.isFinite(value)))),
  ).sort();
  const tail = Math.floor(OUTLIER_SHARE * sample.length);
  const [low, high] = [sample[tail], sample[sample.length - 1 - tail]];
  return low < high && high - low < VISIBLE_SHARE * (max - min) ? [low, high] : [min, max];
}

/** Keeps values that a picture can hold, and otherwise spreads a window of them from black to white in 8 bits. */
export function fitToPicture(image: ImageToStore, brightest: number): { picture: ImageToStore; window?: Window } {
  const { min, max, whole, missing } = statisticsOf(...image.planes);
  if ((whole || image.type !== 'float32') && !missing && Math.round(min) >= 0 && Math.round(max) <= brightest) {
    return { picture: { ...image, type: Math.round(max) > 255 ? 'uint16' : 'uint8' } };
  }
  const [black, white] = visibleWindow(image.planes, min, max);
  const planes = image.planes.map((plane) =>
    plane.map((value) => 255 * Math.min(1, Math.max(0, (value - black) / (white - black) || 0))),
  );
  return { picture: { ...image, planes, type: 'uint8' }, window: [black, white] };
}
