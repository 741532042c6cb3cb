import type { Image } from '../../../src-solver/image/image.js';
import type { Affine } from '../../../src-solver/image/matrix.js';
import { blankLayer } from './colours.js';
import { automaticWindow } from '../sampling/ranges.js';
import { type Raster, averageRaster, rasterOf } from '../sampling/raster.js';
import { type Sampler, affineMap, linearSampler, pullBack } from '../sampling/sampling.js';
import { sliceOf } from '../slice.js';
import type { RenderedView, ViewSpec, Window } from '../view.js';

function levels(raster: Raster, sampler: Sampler, { low, high }: Window): Float32Array {
  return averageRaster(raster, sampler).map((value) => (255 * (value - low)) / (high - low));
}

/** In the overlay's colours. Beyond its edge the template is black, so that the edge shows. */
export function renderPlacement(
  template: Image,
  reference: Image,
  placement: Affine,
  { plane, through, maxPixels }: Pick<ViewSpec, 'plane' | 'through' | 'maxPixels'>,
): Pick<RenderedView, 'slice' | 'layers'> {
  const raster = rasterOf(sliceOf(reference.grid, plane, through), maxPixels, true);
  const window = automaticWindow(template);
  const moving = levels(raster, pullBack(linearSampler(template, window.low), affineMap(placement)), window);
  const fixed = levels(raster, linearSampler(reference), automaticWindow(reference));
  const layer = blankLayer(raster, 'Overlay');
  for (let pixel = 0; pixel < moving.length; pixel++) {
    layer.rgba[4 * pixel] = layer.rgba[4 * pixel + 2] = moving[pixel];
    layer.rgba[4 * pixel + 1] = fixed[pixel];
  }
  return { slice: raster.slice, layers: [layer] };
}
