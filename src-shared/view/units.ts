// The template in the reference's units, so that the two can be subtracted or blended.
import type { Image } from '../../src-solver/image/image.js';
import type { DensityKind } from '../../src-solver/options.js';
import { chooseDensity, massImage } from '../../src-solver/transport/mass.js';
import { imageOf } from './motion.js';
import { automaticWindow, quantile, surveyImage } from './ranges.js';
import { remembered } from './remembered.js';
import type { Space, Study } from './study.js';

/** value ↦ factor · value + shift. */
export interface Conversion {
  factor: number;
  shift: number;
}

/** Windows that differ by more than this are taken to be in different units, such as 8 and 16 bits. */
const DIFFERENT_UNITS = 3;

const massesOf = remembered<Image, Partial<Record<DensityKind, Image>>>(() => ({}));
const densityOf = remembered((image: Image) => chooseDensity(image));

function kindOf(study: Study, space: Space): DensityKind {
  return study.registration?.report.density[space] ?? densityOf(imageOf(study, space));
}

/** What counts as mass in one of the images. */
export function massOf(study: Study, space: Space): Image {
  const [image, kind] = [imageOf(study, space), kindOf(study, space)];
  return (massesOf(image)[kind] ??= massImage(image, kind));
}
