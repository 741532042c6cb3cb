// Slices of a cohort's group maps, and of its reference deformed along a mode.
import { isSignificant } from '../../src-solver/workflows/statistics/significance.js';
import type { Image } from '../../src-solver/image/image.js';
import { labelFinder } from '../../src-solver/image/labels.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';
import { labelColour } from '../annotations/label-colours.js';
import type { GroupView, SliceChoice } from '../protocol/cohort.js';
import { colourScale, paint } from '../view/drawing/colours.js';
import { roundUp } from '../view/numbers.js';
import { automaticWindow, quantile, survey } from '../view/sampling/ranges.js';
import { type Raster, averageRaster, rasterOf, sampleRaster } from '../view/sampling/raster.js';
import { type Sampler, fieldMap, linearSampler, nearestSampler } from '../view/sampling/sampling.js';
import { sliceOf } from '../view/slice.js';
import { intensityUnit } from '../view/scene/scene.js';
import type { PaletteName, Window } from '../view/view.js';

/** A scale is never stretched further, so that rounding noise has no colour. */
const SMALLEST_LIMIT = 0.01;
/** The image shows through its labels. */
const LABEL_OPACITY = 0.5;
const MORPH_PIXELS = 384;
const INVERSION_STEPS = 40;
/** Below 1, so that the inversion also converges where the mode more than doubles a length. */
const INVERSION_DAMPING = 0.6;

/** Of the subject, against the reference. */
const MU_ENDS = ['smaller', 'larger'] as const;

function rasterThrough({ grid }: Pick<Image, 'grid'>, { plane, through, maxPixels }: SliceChoice): Raster {
  return rasterOf(sliceOf(grid, plane, through), maxPixels);
}

function limitOf({ grid }: Pick<Image, 'grid'>, sampler: Sampler): number {
  const sizes = survey(grid, (x, y, z) => Math.abs(sampler(x, y, z)));
  return roundUp(Math.max(SMALLEST_LIMIT, quantile(sizes, 0.998)));
}

function colouredView(
  title: string,
  raster: Raster,
  sampler: Sampler,
  palette: PaletteName,
  window: Window,
): GroupView {
  const scale = { ...colourScale(title, palette, window), ends: palette === 'mu' ? MU_ENDS : undefined };
  const layers = [paint(raster, title, averageRaster(raster, sampler), palette, window)];
  return { title, slice: raster.slice, layers, shapes: [], legend: { scale, keys: [] } };
}

/** A map of μ, or of a difference in μ. */
export function signedView(title: string, map: Image, choice: SliceChoice, limit?: number): GroupView {
  const sampler = linearSampler(map);
  const high = limit ?? limitOf(map, sampler);
  return colouredView(title, rasterThrough(map, choice), sampler, 'mu', { low: -high, high });
}

export function spreadView(title: string, map: Image, choice: SliceChoice): GroupView {
  const sampler = linearSampler(map);
  return colouredView(title, rasterThrough(map, choice), sampler, 'magma', { low: 0, high: limitOf(map, sampler) });
}

export function lengthView(title: string, field: DisplacementField, choice: SliceChoice): GroupView {
  const map = fieldMap(field);
  const length: Sampler = (x, y, z) => {
    const to = map(x, y, z);
    return Math.hypot(to[0] - x, to[1] - y, to[2] - z);
  };
  const raster = rasterThrough(field, choice);
  return colouredView(`${title} (${raster.slice.unit})`, raster, length, 'viridis', {
    low: 0,
    high: limitOf(field, length),
  });
}

/** The difference where it is significant, and the reference elsewhere. */
export function significantView(
  title: string,
  maps: Record<'difference' | 'p' | 'reference', Image>,
  choice: SliceChoice,
): GroupView {
  const view = signedView(title, maps.difference, choice);
  const raster = rasterThrough(maps.difference, choice);
  const anatomy = averageRaster(raster, linearSampler(maps.reference));
  const { low, high } = automaticWindow(maps.reference);
  // Dimmed, so that the white of a small difference still stands out.
  const layer = paint(raster, title, anatomy, 'grey', { low, high: low + 2 * (high - low) });
  sampleRaster(raster, nearestSampler(maps.p, 1)).forEach((p, pixel) => {
    if (isSignificant(p)) layer.rgba.set(view.layers[0].rgba.subarray(4 * pixel, 4 * pixel + 4), 4 * pixel);
  });
  return { ...view, layers: [layer] };
}

/** A compressed edge is sharper than a voxel, and would be drawn as steps. */
function refined({ slice, width, height }: Raster): Raster {
  const factor = Math.max(1, Math.floor(MORPH_PIXELS / Math.max(width, height)));
  return { slice, width: factor * width, height: factor * height };
}

/** The reference with each point x carried to x + deviations · mode(x). */
export function modeView(
  reference: Image,
  mode: DisplacementField,
  deviations: number,
  choice: SliceChoice,
): GroupView {
  const [map, intensity] = [fieldMap(mode), linearSampler(reference)];
  const tolerance = 0.02 * Math.min(...reference.grid.spacing);
  const deformed: Sampler = (toX, toY, toZ) => {
    let [x, y, z] = [toX, toY, toZ];
    for (let step = 0; step < INVERSION_STEPS; step++) {
      const moved = map(x, y, z);
      const missX = toX - x - deviations * (moved[0] - x);
      const missY = toY - y - deviations * (moved[1] - y);
      const missZ = toZ - z - deviations * (moved[2] - z);
      if (Math.abs(missX) + Math.abs(missY) + Math.abs(missZ) < tolerance) break;
      x += INVERSION_DAMPING * missX;
      y += INVERSION_DAMPING * missY;
      z += INVERSION_DAMPING * missZ;
    }
    return intensity(x, y, z);
  };
  const [title, raster] = ['Reference along the mode', refined(rasterThrough(reference, choice))];
  const window = automaticWindow(reference);
  const layers = [paint(raster, title, averageRaster(raster, deformed), 'grey', window)];
  const scale = colourScale(`Intensity (${intensityUnit({ reference }, 'reference')})`, 'grey', window);
  return { title, slice: raster.slice, shapes: [], layers, legend: { scale, keys: [] } };
}

/** In the reference's window, so that several can be compared. */
export function greyView(title: string, image: Image, reference: Image, choice: SliceChoice): GroupView {
  return colouredView(title, rasterThrough(image, choice), linearSampler(image), 'grey', automaticWindow(reference));
}

/** A map of values from 0 to 1. */
export function shareView(title: string, map: Image, choice: SliceChoice): GroupView {
  return colouredView(title, rasterThrough(map, choice), linearSampler(map), 'viridis', { low: 0, high: 1 });
}

function channelsOf(hex: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
}

export function labelledView(title: string, image: Image, labels: Image, choice: SliceChoice): GroupView {
  const view = greyView(title, image, image, choice);
  const [{ rgba }] = view.layers;
  const [labelOf, colours] = [labelFinder(labels.labels), new Map<number, readonly number[]>()];
  sampleRaster(rasterThrough(image, choice), nearestSampler(labels, 0)).forEach((value, pixel) => {
    if (!value) return;
    if (!colours.has(value)) colours.set(value, channelsOf(labelColour(labelOf(value))));
    for (const [channel, level] of colours.get(value)!.entries())
      rgba[4 * pixel + channel] += LABEL_OPACITY * (level - rgba[4 * pixel + channel]);
  });
  return { ...view, legend: { keys: [] } };
}
