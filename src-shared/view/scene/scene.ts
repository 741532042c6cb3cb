import { imageOf } from './motion.js';
import { isHounsfield, matchedWindow, pairedWindow } from '../sampling/ranges.js';
import type { Raster } from '../sampling/raster.js';
import { type Space, type Study, otherSpace } from '../study.js';
import type { Layer, Legend, Shape, ViewSettings, Window } from '../view.js';

/** What every kind of view is drawn from. */
export interface Scene {
  study: Study;
  raster: Raster;
  settings: ViewSettings;
  /** Set when the picture is known to be shown no larger. */
  maxPixels?: number;
}

export interface Drawing {
  layers: Layer[];
  shapes?: Shape[];
  legend: Legend;
}

export function windowOf({ study, settings }: Scene, space: Space): Window {
  const [image, other] = [imageOf(study, space), study[otherSpace(space)]];
  // A list of changes leaves the scanner's gain out, so the flicker between the visits must too.
  const isMatched = space === 'template' && other && study.registration?.report.changes;
  return settings[`${space}Window`] ?? (isMatched ? matchedWindow(image, other) : pairedWindow(image, other));
}

export function intensityUnit(study: Study, space: Space): string {
  return isHounsfield(imageOf(study, space)) ? 'HU' : 'a.u.';
}
