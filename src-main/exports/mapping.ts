import type { Space } from '../../src-shared/view/study.js';
import type { Grid, WorldPoint } from '../../src-solver/image/grid.js';
import { PICTURE_PLANE, dropPoint, liftPoint } from '../../src-solver/image/plane.js';
import { toReference, toTemplate } from '../../src-solver/transform/sample.js';
import type { Transform } from '../../src-solver/transform/transform.js';

export function gridOf(transform: Transform, side: Space): Grid {
  return side === 'template' ? transform.templateGrid : transform.referenceGrid;
}

/** The grids that points come from and go to. If either is a slice of the patient, both say where they lie. */
export function gridsForPoints(transform: Transform, from: Space): Grid[] {
  const grids = [gridOf(transform, from), gridOf(transform, from === 'template' ? 'reference' : 'template')];
  return grids.some(({ plane }) => plane)
    ? grids.map((grid) => ({ ...grid, plane: grid.plane ?? PICTURE_PLANE }))
    : grids;
}

/** Takes points of one image to the matching points of the other. */
export function mapPoints(transform: Transform, points: readonly WorldPoint[], from: Space): WorldPoint[] {
  return from === 'reference' ? toTemplate(transform, points) : toReference(transform, points);
}

/** The same for 3D points and a pair of slices. A point keeps its distance from the plane. */
export function mapPointsOfSlice(transform: Transform, points: readonly WorldPoint[], from: Space): WorldPoint[] {
  const [source, target] = gridsForPoints(transform, from);
  const dropped = points.map((point) => dropPoint(source, point));
  const flat = dropped.map(({ point }) => point);
  return mapPoints(transform, flat, from).map((point, row) => liftPoint(target, point, dropped[row].height));
}
