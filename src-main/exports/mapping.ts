import type { Space } from '../../src-shared/view/study.js';
import type { Grid, WorldPoint } from '../../src-solver/image/grid.js';
import { PICTURE_PLANE, dropPoint, liftPoint } from '../../src-solver/image/plane.js';
import { toReference, toTemplate } from '../../src-solver/transform/sample.js';
import type { Transform } from '../../src-solver/transform/transform.js';

/** A transform with the one grid that it does not give away for free. */
export interface Mapping {
  transform: Transform;
  templateGrid: Grid;
}

export function gridOf({ transform, templateGrid }: Mapping, side: Space): Grid {
  return side === 'template' ? templateGrid : transform.referenceGrid;
}

/** The grids that points come from and go to. If either is a slice of the patient, both say where they lie. */
export function gridsForPoints(mapping: Mapping, from: Space): Grid[] {
  const grids = [gridOf(mapping, from), gridOf(mapping, from === 'template' ? 'reference' : 'template')];
  return grids.some(({ plane }) => plane)
    ? grids.map((grid) => ({ ...grid, plane: grid.plane ?? PICTURE_PLANE }))
    : grids;
}

/** Takes points of one image to the matching points of the other. */
export function mapPoints(transform: Transform, points: readonly WorldPoint[], from: Space): WorldPoint[] {
  return from === 'reference' ? toTemplate(transform, points) : toReference(transform, points);
}

/** The same for 3D points and a pair of slices. A point keeps its distance from the plane. */
export function mapPointsOfSlice(mapping: Mapping, points: readonly WorldPoint[], from: Space): WorldPoint[] {
  const [source, target] = gridsForPoints(mapping, from);
  const dropped = points.map((point) => dropPoint(source, point));
  const flat = dropped.map(({ point }) => point);
  return mapPoints(mapping.transform, flat, from).map((point, row) => liftPoint(target, point, dropped[row].height));
}
