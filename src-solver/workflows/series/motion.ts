// Each frame's map as the six numbers of head motion. No kernel, so that the page can import it.
import { type Grid, gridCentre } from '../../image/grid.js';
import {
  type Affine,
  type Matrix,
  type Vector,
  applyAffine,
  determinant,
  invert,
  subtract,
  transpose,
} from '../../image/matrix.js';
import { addMatrix, scaleMatrix } from '../../image/rotation.js';
import type { AlignedSeries } from './aligned-series.js';

export interface Motion {
  /** Millimetres along x, y and z of LPS: how far the frame's content lies from where the aligned grid's centre has it. */
  translation: Vector;
  /** Radians about x, then y, then z, through that centre. */
  rotation: Vector;
  /** Power's sum of the changes since the frame before, in mm. 0 for the first. */
  framewiseDisplacement: number;
  mirrored: boolean;
}

/** Power and others (2012) turn an angle into an arc on a head of this radius. */
const HEAD_RADIUS_MM = 50;
/** Newton's iteration for the polar decomposition doubles its digits with each. */
const POLAR_STEPS = 12;

/** The rotation that is nearest to a matrix. A reflection is first undone along x. */
export function nearestRotation(matrix: Matrix): Matrix {
  let nearest = determinant(matrix) < 0 ? matrix.map((row) => row.with(0, -row[0])) : matrix;
  for (let step = 0; step < POLAR_STEPS; step++)
    nearest = scaleMatrix(addMatrix(nearest, transpose(invert(nearest))), 0.5);
  return nearest;
}

/** For R = Rz · Ry · Rx. */
function eulerAngles(r: Matrix): Vector {
  const aboutZ = Math.atan2(r[1][0], r[0][0]);
  if (r.length === 2) return [0, 0, aboutZ];
  return [Math.atan2(r[2][1], r[2][2]), Math.atan2(-r[2][0], Math.hypot(r[0][0], r[1][0])), aboutZ];
}

/** A picture shows no head, so its arcs are measured at a quarter of its diagonal. */
function radiusOf({ size, spacing }: Grid): number {
  return size.length === 3 ? HEAD_RADIUS_MM : Math.hypot(size[0] * spacing[0], size[1] * spacing[1]) / 4;
}

function poseOf(map: Affine, centre: Vector): Omit<Motion, 'framewiseDisplacement'> {
  const [x, y, z = 0] = subtract(applyAffine(map, centre), centre);
  return {
    translation: [x, y, z],
    rotation: eulerAngles(nearestRotation(map.matrix)),
    mirrored: determinant(map.matrix) < 0,
  };
}

export function motionOf({ grid, frames }: AlignedSeries): Motion[] {
  const [centre, radius] = [gridCentre(grid), radiusOf(grid)];
  const poses = frames.map(({ global }) => poseOf(global, centre));
  return poses.map((pose, frame) => {
    const before = poses[frame - 1] ?? pose;
    const arcs = subtract(pose.rotation, before.rotation).map((angle) => radius * Math.acos(Math.cos(angle)));
    const changes = [...subtract(pose.translation, before.translation), ...arcs];
    return { ...pose, framewiseDisplacement: changes.reduce((sum, change) => sum + Math.abs(change), 0) };
  });
}
