// The view of any named map, from its declaration alone.
import { InputError } from '../../../src-solver/support/errors.js';
import { statisticsOf } from '../../../src-solver/image/statistics.js';
import type { Image } from '../../../src-solver/image/image.js';
import { type NamedMap, mapOf } from '../../../src-solver/contract/maps.js';
import { drawIntensity } from './image-views.js';
import { gridOf, registrationOf } from '../scene/motion.js';
import { roundUp } from '../numbers.js';
import { averageRaster } from '../sampling/raster.js';
import { remembered } from '../remembered.js';
import { linearSampler } from '../sampling/sampling.js';
import { type Drawing, type Scene, intensityUnit } from '../scene/scene.js';
import { type Study, lengthUnit } from '../study.js';

const largestSize = remembered((image: Image) => {
  const { min, max } = statisticsOf(image.data);
  return Math.max(-min, max);
});

/** Empty for a map without a unit. */
export function mapUnit(study: Study, { unit }: NamedMap): string {
  if (unit === 'none') return '';
  if (unit === 'length') return lengthUnit(gridOf(study, 'reference'));
  return typeof unit === 'string' ? intensityUnit(study, unit) : unit.symbol;
}

export function drawNamedMap(scene: Scene, map: NamedMap): Drawing {
  const { study, raster } = scene;
  const image = mapOf(registrationOf(study), map.name);
  if (!image) throw new InputError(`This result has no map “${map.label}”.`);
  const sampler = linearSampler(image);
  if (map.scale === 'intensity')
    return drawIntensity(scene, map.label, sampler, map.unit === 'template' ? 'template' : 'reference');
  const { palette, limit, ends } = map.scale;
  const high = limit ?? roundUp(largestSize(image) || 1);
  const window = { low: palette === 'difference' || palette === 'mu' ? -high : 0, high };
  const unit = mapUnit(study, map);
  const [values, title] = [averageRaster(raster, sampler), unit ? `${map.label} (${unit})` : map.label];
  const setBy = limit === undefined ? 'limit' : undefined;
  return { quantities: [{ label: map.label, values, title, palette, window, ends, setBy }], legend: { keys: [] } };
}
