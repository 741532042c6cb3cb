// Views of one picture in an image's own units.
import { derived } from '../sampling/batches.js';
import { colourScale, paint } from './colours.js';
import { imageOf } from '../scene/motion.js';
import { formatNumber, roundUp } from '../numbers.js';
import { automaticWindow, quantile, spanning, survey } from '../sampling/ranges.js';
import { averageRaster } from '../sampling/raster.js';
import { type Sampler, linearSampler } from '../sampling/sampling.js';
import { type Drawing, type Scene, intensityUnit, windowOf } from '../scene/scene.js';
import { comparedMaps, differences, morphed, transported, warped } from '../scene/sources.js';
import type { Space, Study } from '../study.js';
import { fromMass, isTransport, massOf } from '../scene/units.js';
import type { Window } from '../view.js';

/** A difference is never stretched beyond this share of the window, so that rounding noise stays dark. */
const FAINTEST_DIFFERENCE = 0.02;

export function drawIntensity(scene: Scene, label: string, sampler: Sampler, units: Space): Drawing {
  const { study, raster, settings } = scene;
  const window = windowOf(scene, units);
  return {
    layers: [paint(raster, label, averageRaster(raster, sampler), settings.colourMap, window)],
    legend: { scale: colourScale(`Intensity (${intensityUnit(study, units)})`, settings.colourMap, window), keys: [] },
  };
}

export function drawInput(scene: Scene, space: Space): Drawing {
  const label = space === 'template' ? 'Template' : 'Reference';
  return drawIntensity(scene, label, linearSampler(imageOf(scene.study, space)), space);
}

export function drawWarped(scene: Scene): Drawing {
  return drawIntensity(scene, 'Warped', warped(scene.study), 'template');
}

export function drawTransported(scene: Scene): Drawing {
  return drawIntensity(scene, 'Transported', transported(scene.study), 'reference');
}

function windowForBothEnds(study: Study): Window {
  const { factor, shift } = fromMass(study, 'template');
  const densest = factor * automaticWindow(massOf(study, 'template')).high + shift;
  return spanning({ low: shift, high: densest }, automaticWindow(imageOf(study, 'reference')));
}

export function drawMorph(scene: Scene): Drawing {
  const { study, settings } = scene;
  const conserving = isTransport(study);
  const units = conserving ? 'reference' : 'template';
  const referenceWindow = conserving ? (settings.referenceWindow ?? windowForBothEnds(study)) : undefined;
  const windowed = { ...scene, settings: { ...settings, referenceWindow } };
  const drawing = drawIntensity(windowed, 'Morph', morphed(study, settings.time), units);
  const note = `t = ${formatNumber(settings.time, 2)}, ${conserving ? 'mass' : 'intensity'} conserved`;
  return { ...drawing, legend: { ...drawing.legend, note } };
}

/** Before and after share one scale. */
export function drawDifference(scene: Scene, when: 'before' | 'after'): Drawing {
  const { study, raster, settings } = scene;
  const { before, after, note } = differences(study);
  const { low, high } = automaticWindow(imageOf(study, 'reference'));
  const size = derived([before, after], (values, count, others) => {
    for (let n = 0; n < count; n++) values[n] = Math.max(Math.abs(values[n]), after ? Math.abs(others[n]) : 0);
  });
  const limit =
    settings.limit ??
    roundUp(
      Math.max(FAINTEST_DIFFERENCE * (high - low), quantile(survey(imageOf(study, 'reference').grid, size), 0.995)),
    );
  const window = { low: -limit, high: limit };
  const [name, sampler] =
    when === 'after' && after ? [isTransport(study) ? 'Transported' : 'Warped', after] : ['Template', before];
  const compared = when === 'after' ? comparedMaps(study) : undefined;
  const title = compared
    ? `${compared[0].label} − ${compared[1].label.toLowerCase()}`
    : `${name} − reference (${intensityUnit(study, 'reference')})`;
  return {
    layers: [paint(raster, 'Difference', averageRaster(raster, sampler), 'difference', window)],
    legend: { scale: colourScale(title, 'difference', window), keys: [], note },
  };
}
