// Views of the map itself.
import type { Image } from '../../../src-solver/image/image.js';
import { arrowShapes } from '../lines/arrows.js';
import { FOLD_COLOUR } from './colours.js';
import { intensityOf } from './image-views.js';
import { meshShapes } from '../lines/mesh.js';
import { gridOf, imageOf, motionOf, muSampler } from '../scene/motion.js';
import { roundUp } from '../numbers.js';
import { quantile, survey } from '../sampling/ranges.js';
import { averageRaster, sampleRaster } from '../sampling/raster.js';
import { remembered } from '../remembered.js';
import { linearSampler } from '../sampling/sampling.js';
import type { Drawing, Scene } from '../scene/scene.js';

/** μ is never stretched further, so that a map which keeps areas is white. */
const SMALLEST_MU_LIMIT = 0.15;

const muLimitOf = remembered((jacobian: Image) => {
  const sizes = survey(jacobian.grid, muSampler(jacobian)).map(Math.abs).sort();
  return roundUp(Math.max(SMALLEST_MU_LIMIT, quantile(sizes, 0.99)));
});

export function drawMu({ study, raster }: Scene): Drawing {
  const jacobian = motionOf(study).jacobian();
  const mu = muSampler(jacobian);
  const limit = muLimitOf(jacobian);
  const window = { low: -limit, high: limit };
  const values = averageRaster(raster, mu);
  const scale = {
    title: 'μ = log₁₀ det Dφ',
    palette: 'mu',
    window,
    ends: ['outflow', 'inflow'],
    setBy: 'limit',
  } as const;
  const keys = values.includes(NaN) ? [{ colour: FOLD_COLOUR, label: 'Folded' }] : [];
  return { quantities: [{ label: 'μ', values, ...scale }], legend: { keys } };
}

export function drawMesh(scene: Scene): Drawing {
  const shapes = meshShapes(scene, motionOf(scene.study).map, gridOf(scene.study, 'template'));
  return { ...drawMu(scene), shapes };
}

export function drawArrows(scene: Scene): Drawing {
  const reference = intensityOf(scene, 'Reference', linearSampler(imageOf(scene.study, 'reference')), 'reference');
  return { quantities: [{ ...reference, palette: 'grey' }], blend: 'backdrop', ...arrowShapes(scene) };
}

export function drawMagnitude({ study, raster }: Scene): Drawing {
  const { field, distance } = motionOf(study);
  const least = 0.1 * Math.min(...field.grid.spacing);
  const high = roundUp(Math.max(least, quantile(survey(field.grid, distance), 1)));
  const window = { low: 0, high };
  const [values, title] = [sampleRaster(raster, distance), `Displacement (${raster.slice.unit})`];
  return {
    quantities: [{ label: 'Magnitude', values, title, palette: 'viridis', window, setBy: 'limit' }],
    legend: { keys: [] },
  };
}
