import { InputError } from '../../src-solver/support/errors.js';
import { followCalibration } from '../../src-solver/image/calibration.js';
import { type Grid, createGrid, sameGrid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { asVolume } from '../../src-solver/image/plane.js';
import { resample } from '../../src-solver/transform/resample.js';

/** What a volume of labels holds where a slice passes through it. */
export function cutBySlice(overlay: Image, slice: Grid): Image {
  const { data } = resample(overlay, asVolume(slice), { interpolation: 'nearest', background: 0 });
  return { ...overlay, grid: slice, data };
}

/**
 * Puts a mask or label image in its image's space. One drawn in a paint program has no geometry, so if it has the
 * image's size, it matches pixel for pixel.
 */
export function placeOver(overlay: Image, image: Image): Image {
  const [own, other] = [overlay.grid.size, image.grid.size];
  if (own.length === 3 && image.grid.plane && !sameGrid(overlay.grid, createGrid(own)))
    return cutBySlice(overlay, image.grid);
  if (own.length !== other.length) {
    throw new InputError(
      `${overlay.name} is ${own.length}D, but ${image.name}, which it goes with, is ${other.length}D.`,
    );
  }
  const isPlain = sameGrid(overlay.grid, createGrid(other));
  const grid = isPlain ? image.grid : followCalibration(overlay, image.grid);
  return grid === overlay.grid ? overlay : { ...overlay, grid };
}
