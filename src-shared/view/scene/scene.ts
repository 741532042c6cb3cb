import { imageOf } from './motion.js';
import { isHounsfield, matchedWindow, pairedWindow } from '../sampling/ranges.js';
import type { Raster } from '../sampling/raster.js';
import { type Space, type Study, otherSpace } from '../study.js';
import type { PaintSetting, Samples } from '../sampled-view.js';
import type { Legend, Shape, ViewSettings, Window } from '../view.js';

/** What every kind of view is drawn from. */
export interface Scene {
  study: Study;
  raster: Raster;
  settings: Omit<ViewSettings, PaintSetting>;
  /** Set when the picture is known to be shown no larger. */
  maxPixels?: number;
}

export interface Drawing extends Samples {
  shapes?: Shape[];
  legend: Legend;
}

/** The automatic one. */
export function windowOf(study: Study, space: Space): Window {
  const [image, other] = [imageOf(study, space), study[otherSpace(space)]];
  // A list of changes leaves the scanner's gain out, so the flicker between the visits must too.
  const isMatched = space === 'template' && other && study.registration?.report.changes;
  return isMatched ? matchedWindow(image, other) : pairedWindow(image, other);
}

export function intensityUnit(study: Study, space: Space): string {
  return isHounsfield(imageOf(study, space)) ? 'HU' : 'a.u.';
}
