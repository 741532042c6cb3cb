import { InputError } from '../../src-solver/support/errors.js';
import { type WorldPoint, voxelVolume } from '../../src-solver/image/grid.js';
import { add, scale, transpose } from '../../src-solver/image/matrix.js';
import { imageOf } from '../view/scene/motion.js';
import { pixelToWorld, rasterOf } from '../view/sampling/raster.js';
import { affineMap, linearSampler, nearestSampler, pointAt, pullBack } from '../view/sampling/sampling.js';
import { type PlanePoint, type Slice, planeToWorld, sliceOf, worldToPlane } from '../view/slice.js';
import { type Space, type Study, otherSpace } from '../view/study.js';
import { massOf, totalMass } from '../view/scene/units.js';
import { forEachCoveredPixel } from './coverage.js';
import type { Region, RegionMeasurement } from './measurements.js';
import { SizeTally, doubtFrom, growthFrom, mapFrom, sizeUnit, voxelSize } from './size-change.js';

const ELLIPSE_VERTICES = 360;
const OUTLINE_POINTS = 200;

export function regionPolygon(slice: Slice, { shape, points }: Region): PlanePoint[] {
  const vertices = points.map((point) => worldToPlane(slice, point));
  const needed = shape === 'polygon' ? 3 : 2;
  if (vertices.length < needed || !vertices.flat().every(Number.isFinite))
    throw new InputError(`This ${shape} needs ${needed} points.`);
  if (shape === 'polygon') return vertices;
  const [[x0, y0], [x1, y1]] = vertices;
  if (shape === 'rectangle') return [vertices[0], [x1, y0], vertices[1], [x0, y1]];
  const turn = (2 * Math.PI) / ELLIPSE_VERTICES;
  // The vertices lie just outside the ellipse, so that the polygon has its area.
  const half = Math.sqrt(turn / Math.sin(turn)) / 2;
  return Array.from({ length: ELLIPSE_VERTICES }, (_, at) => [
    (x0 + x1) / 2 + half * (x1 - x0) * Math.cos(at * turn),
    (y0 + y1) / 2 + half * (y1 - y0) * Math.sin(at * turn),
  ]);
}

function withPointsBetween(polygon: readonly PlanePoint[]): PlanePoint[] {
  const pieces = Math.ceil(OUTLINE_POINTS / polygon.length);
  return polygon.flatMap(([x0, y0], at) => {
    const [x1, y1] = polygon[(at + 1) % polygon.length];
    return Array.from({ length: pieces }, (_, k): PlanePoint => [
      x0 + ((x1 - x0) * k) / pieces,
      y0 + ((y1 - y0) * k) / pieces,
    ]);
  });
}

/** Where a region's outline lies in the other image. */
export function carriedOutline(study: Study, region: Region): WorldPoint[] {
  const slice = sliceOf(imageOf(study, region.space).grid, region.plane, region.points[0]);
  const map = mapFrom(study, region.space);
  return withPointsBetween(regionPolygon(slice, region)).map((point) => pointAt(map, planeToWorld(slice, point)));
}

/** Visits the voxels in a region, as far as it lies within the image. */
function forEachCoveredVoxel(slice: Slice, region: Region, visit: (point: Float64Array, share: number) => void): void {
  const slices = Math.max(1, Math.round(region.slices ?? 1));
  const first = slice.index - Math.floor((slices - 1) / 2);
  const [from, to] = [Math.max(0, first), Math.min(slice.count, first + slices)];
  const { matrix, offset } = pixelToWorld(rasterOf(slice));
  const toWorld = affineMap({
    matrix: transpose([...transpose(matrix), slice.step]),
    offset: add(offset, scale(slice.step, -slice.index)),
  });
  const inPixels = regionPolygon(slice, region).map(([x, y]): PlanePoint => [
    (x * slice.columns) / slice.widthMm,
    (y * slice.rows) / slice.heightMm,
  ]);
  forEachCoveredPixel(inPixels, [slice.columns, slice.rows], (column, row, share) => {
    for (let index = from; index < to; index++) visit(toWorld(column, row, index), share);
  });
}

export function measureRegion(study: Study, region: Region): RegionMeasurement {
  const { space } = region;
  const { grid } = imageOf(study, space);
  const slice = sliceOf(grid, region.plane, region.points[0]);
  const [map, growthAt, doubtAt] = [mapFrom(study, space), growthFrom(study, space), doubtFrom(study, space)];
  const massHere = nearestSampler(massOf(study, space), 0);
  const massThere = pullBack(linearSampler(massOf(study, otherSpace(space)), 0), map);

  const tally = new SizeTally(space);
  const mass = { template: 0, reference: 0 };
  forEachCoveredVoxel(slice, region, (point, share) => {
    const [size, growth] = [share * voxelSize(grid), growthAt(point[0], point[1], point[2])];
    tally.add(size, growth, doubtAt?.(point[0], point[1], point[2]));
    mass[space] += size * massHere(point[0], point[1], point[2]);
    mass[otherSpace(space)] += size * growth * massThere(point[0], point[1], point[2]);
  });

  const shareOf = (image: Space): number =>
    (mass[image] * voxelVolume(grid)) / voxelSize(grid) / (totalMass(massOf(study, image)) || 1);
  return {
    ...tally.change(),
    unit: sizeUnit(grid),
    massBefore: mass.template,
    massAfter: mass.reference,
    massShareBefore: shareOf('template'),
    massShareAfter: shareOf('reference'),
    foldedShare: tally.foldedShare(),
    matchingOutline: carriedOutline(study, region),
  };
}
