// Shading: a smooth gain that one scan has and the other lacks, as from a coil. Transport would explain it as movement.
// It is found by aligning the anatomy, which is blind to it, and fitting a quadratic to the log of the two masses' ratio.
import type { Survey } from '../../contract/check.js';
import type { Warning } from '../../contract/registration.js';
import { smoothed } from '../../doubt/evidence.js';
import { type Grid, type WorldPoint, indexToWorld, resizeGrid, size3, worldToIndex } from '../../image/grid.js';
import { type Image, imageFromFunction } from '../../image/image.js';
import { resizeImage } from '../../image/filter.js';
import { applyAffine, dot } from '../../image/matrix.js';
import { statisticsOf } from '../../image/statistics.js';
import { type Mass, measureMass } from '../../mass/mass.js';
import type { MassScale } from '../../mass/scale.js';
import { robustFit, robustSpread } from '../../numerics/robust.js';
import { jacobianOf } from '../../transform/field.js';
import { resample } from '../../transform/resample.js';
import type { DisplacementField } from '../../transform/transform.js';

/** The fit takes voxels that are at least this share of bright tissue in both images: so many at most, and at least. */
const SAMPLES = { density: 0.4, most: 4000, least: 100 };
/** Shading is reported from this half range up, and only if its deviation is this share of what the fit leaves. */
const NOTABLE = { amplitude: 0.03, overScatter: 0.6 };
/** Two deviations differ clearly from this ratio up. */
const CLEARLY = 1.6;
/**
 * Plain blobs can be aligned in many ways, so their ratio says nothing. Anatomy has valleys: in this share of the samples,
 * both images are darker than their surroundings by this share.
 */
const VALLEYS = { share: 0.05, depth: 0.03 };
/** The gain is computed on so many points along each axis, and interpolated. */
const GAIN_POINTS = 48;

interface Trend {
  /** Of the log of the gain, in the template. */
  coefficients: number[];
  /** The log gain's range and deviation over the tissue, and the deviation of what it leaves. */
  range: [number, number];
  deviation: number;
  scatter: number;
}

export interface Shading extends Trend {
  /** Whether it stands out enough to be reported unasked. */
  isNotable: boolean;
}

/** The terms of a quadratic, in coordinates that run from −1 to 1 over the grid. */
function quadraticOn(grid: Grid): (point: WorldPoint) => number[] {
  const toIndex = worldToIndex(grid);
  return (point) => {
    const linear = [1, ...applyAffine(toIndex, point).map((index, axis) => (2 * index + 1) / grid.size[axis] - 1)];
    return linear.flatMap((a, i) => linear.slice(i).map((b) => a * b));
  };
}

function fitTrend(rows: number[][], logs: Float32Array): Trend {
  const terms = rows.map((row) => Float64Array.from(row));
  const coefficients = [...robustFit(terms, logs, new Float32Array(logs.length).fill(1))];
  const fitted = Float32Array.from(rows, (row) => dot(row, coefficients));
  const { min, max, mean, squares } = statisticsOf(fitted);
  const deviation = Math.sqrt(Math.max(0, squares / fitted.length - mean ** 2));
  return { coefficients, range: [min, max], deviation, scatter: robustSpread(logs.map((log, at) => log - fitted[at])) };
}

/** `field` is an anatomical alignment on the survey's grid. Nothing, if the images share too little tissue. */
export function findShading(
  { pair, grid, toleranceMm }: Survey,
  field: DisplacementField,
  scales: Record<'template' | 'reference', MassScale>,
): Shading | undefined {
  const [moving, fixed] = (['template', 'reference'] as const).map((role) => {
    const { image, typical } = measureMass(pair[role], scales[role], pair[`${role}Mask`]);
    const { data } =
      role === 'reference' ? image : resample(image, grid, { field, interpolation: 'linear', background: 0 });
    const shares = data.map((mass) => mass / typical);
    return { fine: smoothed(grid, shares, toleranceMm / 3), broad: smoothed(grid, shares, toleranceMm) };
  });
  const tissue = Int32Array.from(fixed.fine.keys()).filter(
    (at) => Math.min(moving.fine[at], fixed.fine[at]) > SAMPLES.density,
  );
  const samples = Array.from(tissue.filter((_, k) => k % Math.ceil(tissue.length / SAMPLES.most) === 0));
  if (samples.length < SAMPLES.least) return undefined;

  const [[width, height], toWorld, termsAt] = [size3(grid), indexToWorld(grid), quadraticOn(pair.template.grid)];
  const rows = samples.map((at) => {
    const point = applyAffine(toWorld, [
      at % width,
      Math.floor(at / width) % height,
      Math.floor(at / (width * height)),
    ]);
    return termsAt(point.map((place, axis) => place + field.components[axis][at]));
  });
  const logs = Float32Array.from(samples, (at) => Math.log(fixed.broad[at] / moving.broad[at]));
  // Tissue either keeps its values as it moves, or its mass. Shading is what neither explains.
  const volumes = smoothed(grid, jacobianOf(field).data, toleranceMm);
  const beyondCompression = logs.map((log, k) => log - Math.log(Math.max(0.1, volumes[samples[k]])));
  const trends = [logs, beyondCompression].map((values) => fitTrend(rows, values));
  const [best, other] = trends.toSorted((a, b) => a.scatter - b.scatter);
  const isValley = (at: number): boolean =>
    [moving, fixed].every(({ fine, broad }) => fine[at] < (1 - VALLEYS.depth) * broad[at]);
  // Where neither fits clearly better, the gain is known only if both give the same.
  const isSettled =
    CLEARLY * best.scatter < other.scatter ||
    (other.deviation < CLEARLY * best.deviation && best.deviation < CLEARLY * other.deviation);
  const isNotable =
    isSettled &&
    samples.filter(isValley).length > VALLEYS.share * samples.length &&
    trends.every((trend) => amplitudeOf(trend) > NOTABLE.amplitude) &&
    best.deviation > NOTABLE.overScatter * best.scatter;
  return { ...best, isNotable };
}

/** Half the gain's range: 0.1 for ±10%. */
export function amplitudeOf({ range: [low, high] }: Trend): number {
  return Math.tanh((high - low) / 2);
}

export function shadingWarning(shading: Shading): Warning {
  const message =
    `Once the anatomy is aligned, the images differ by a smooth gain of ±${Math.round(100 * amplitudeOf(shading))}%. If that ` +
    'is the scanner’s shading, transport takes it for movement, which spoils the map and the distance. Correct the ' +
    'shading, unless the amounts truly differ.';
  return { code: 'shading', message, remedy: { shading: 'correct' } };
}

/** The template's values with the reference's shading, and with the same total mass. */
export function shadedAlike(
  template: Image,
  { image, sum, zero, sign }: Mass,
  { coefficients, range }: Shading,
): Image {
  const { grid } = image;
  const [termsAt, points] = [quadraticOn(grid), grid.size.map((length) => Math.min(length, GAIN_POINTS))];
  // Beyond the tissue nothing holds the quadratic down.
  const gainAt = (point: WorldPoint): number =>
    Math.exp(Math.min(range[1], Math.max(range[0], dot(termsAt(point), coefficients))));
  const gain = resizeImage(imageFromFunction(resizeGrid(grid, points), gainAt), grid.size).data;
  const shaded = gain.map((factor, at) => factor * image.data[at]);
  const scale = (sign * sum) / statisticsOf(shaded).sum;
  return { ...template, data: shaded.map((mass) => zero + scale * mass) };
}
