// Views of one picture in an image's own units.
import { derived } from '../sampling/batches.js';
import { imageOf } from '../scene/motion.js';
import { formatNumber, roundUp } from '../numbers.js';
import { automaticWindow, quantile, spanning, survey } from '../sampling/ranges.js';
import { averageRaster } from '../sampling/raster.js';
import { type Sampler, linearSampler } from '../sampling/sampling.js';
import { type Drawing, type Scene, intensityUnit, windowOf } from '../scene/scene.js';
import { comparedMaps, differences, morphed, transported, warped } from '../scene/sources.js';
import type { Space, Study } from '../study.js';
import { fromMass, isTransport, massOf } from '../scene/units.js';
import type { Quantity } from '../sampled-view.js';
import type { Window } from '../view.js';

/** A difference is never stretched beyond this share of the window, so that rounding noise stays dark. */
const FAINTEST_DIFFERENCE = 0.02;

/** Values in the units of one of the images, and in its window. */
export function intensityOf({ study, raster }: Scene, label: string, sampler: Sampler, units: Space): Quantity {
  const [values, title] = [averageRaster(raster, sampler), `Intensity (${intensityUnit(study, units)})`];
  return { label, values, title, window: windowOf(study, units), setBy: `${units}Window` };
}

export function drawIntensity(scene: Scene, label: string, sampler: Sampler, units: Space): Drawing {
  return { quantities: [intensityOf(scene, label, sampler, units)], legend: { keys: [] } };
}

export function drawInput(scene: Scene, space: Space): Drawing {
  const label = space === 'template' ? 'Template' : 'Reference';
  return drawIntensity(scene, label, linearSampler(imageOf(scene.study, space)), space);
}

/** What counts as mass in an image. The scale starts at none, so that a faint background shows as what it weighs. */
export function drawMass({ study, raster }: Scene, space: Space): Drawing {
  const mass = massOf(study, space);
  const [values, window] = [averageRaster(raster, linearSampler(mass)), { low: 0, high: automaticWindow(mass).high }];
  return { quantities: [{ label: 'Mass', values, title: 'Mass', window }], legend: { keys: [] } };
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
  const morph = intensityOf(scene, 'Morph', morphed(study, settings.time), units);
  const note = `t = ${formatNumber(settings.time, 2)}, ${conserving ? 'mass' : 'intensity'} conserved`;
  return {
    quantities: [conserving ? { ...morph, window: windowForBothEnds(study) } : morph],
    legend: { keys: [], note },
  };
}

/** Before and after share one scale. */
export function drawDifference(scene: Scene, when: 'before' | 'after'): Drawing {
  const { study, raster } = scene;
  const { before, after, note } = differences(study);
  const { low, high } = automaticWindow(imageOf(study, 'reference'));
  const size = derived([before, after], (values, count, others) => {
    for (let n = 0; n < count; n++) values[n] = Math.max(Math.abs(values[n]), after ? Math.abs(others[n]) : 0);
  });
  const limit = roundUp(
    Math.max(FAINTEST_DIFFERENCE * (high - low), quantile(survey(imageOf(study, 'reference').grid, size), 0.995)),
  );
  const window = { low: -limit, high: limit };
  const [name, sampler] =
    when === 'after' && after ? [isTransport(study) ? 'Transported' : 'Warped', after] : ['Template', before];
  const compared = when === 'after' ? comparedMaps(study) : undefined;
  const title = compared
    ? `${compared[0].label} − ${compared[1].label.toLowerCase()}`
    : `${name} − reference (${intensityUnit(study, 'reference')})`;
  const values = averageRaster(raster, sampler);
  return {
    quantities: [{ label: 'Difference', values, title, palette: 'difference', window, setBy: 'limit' }],
    legend: { keys: [], note },
  };
}
