// Views of the map itself.
import type { Image } from '../../../src-solver/image/image.js';
import { arrowShapes } from '../lines/arrows.js';
import { FOLD_COLOUR, colourScale, paint } from './colours.js';
import { meshShapes } from '../lines/mesh.js';
import { gridOf, imageOf, motionOf, muSampler } from '../scene/motion.js';
import { roundUp } from '../numbers.js';
import { quantile, survey } from '../sampling/ranges.js';
import { averageRaster, sampleRaster } from '../sampling/raster.js';
import { remembered } from '../remembered.js';
import { linearSampler } from '../sampling/sampling.js';
import { type Drawing, type Scene, windowOf } from '../scene/scene.js';

/** μ is never stretched further, so that a map which keeps areas is white. */
const SMALLEST_MU_LIMIT = 0.15;
/** The image behind the arrows is shown this bright. */
const BACKDROP = 0.55;

const muLimitOf = remembered((jacobian: Image) => {
  const sizes = survey(jacobian.grid, muSampler(jacobian)).map(Math.abs).sort();
  return roundUp(Math.max(SMALLEST_MU_LIMIT, quantile(sizes, 0.99)));
});

export function drawMu({ study, raster, settings }: Scene): Drawing {
  const jacobian = motionOf(study).jacobian();
  const mu = muSampler(jacobian);
  const limit = settings.limit ?? muLimitOf(jacobian);
  const window = { low: -limit, high: limit };
  const values = averageRaster(raster, mu);
  const scale = { ...colourScale('μ = log₁₀ det Dφ', 'mu', window), ends: ['outflow', 'inflow'] as const };
  const keys = values.includes(NaN) ? [{ colour: FOLD_COLOUR, label: 'Folded' }] : [];
  return { layers: [paint(raster, 'μ', values, 'mu', window)], legend: { scale, keys } };
}

export function drawMesh(scene: Scene): Drawing {
  const shapes = meshShapes(scene, motionOf(scene.study).map, gridOf(scene.study, 'template'));
  return { ...drawMu(scene), shapes };
}

export function drawArrows(scene: Scene): Drawing {
  const { study, raster } = scene;
  const { low, high } = windowOf(scene, 'reference');
  const values = averageRaster(raster, linearSampler(imageOf(study, 'reference')));
  for (let at = 0; at < values.length; at++) if (values[at] > high) values[at] = high;
  const layer = paint(raster, 'Reference', values, 'grey', { low, high: low + (high - low) / BACKDROP });
  return { layers: [layer], ...arrowShapes(scene) };
}

export function drawMagnitude({ study, raster, settings }: Scene): Drawing {
  const { field, distance } = motionOf(study);
  const least = 0.1 * Math.min(...field.grid.spacing);
  const high = settings.limit ?? roundUp(Math.max(least, quantile(survey(field.grid, distance), 1)));
  const window = { low: 0, high };
  return {
    layers: [paint(raster, 'Magnitude', sampleRaster(raster, distance), 'viridis', window)],
    legend: { scale: colourScale(`Displacement (${raster.slice.unit})`, 'viridis', window), keys: [] },
  };
}
