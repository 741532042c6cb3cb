// The sets of rotations and reflections that the search tries.
import type { Grid } from '../../image/grid.js';
import {
  type Matrix,
  type Vector,
  determinant,
  diagonal,
  identity,
  invert,
  scale,
  timesMatrix,
} from '../../image/matrix.js';
import { rotation } from '../../image/rotation.js';

/** Rotation vectors spread evenly over all rotations in 3D, along Alexa's super-Fibonacci spiral of quaternions. */
function allTurns(count: number): Vector[] {
  return Array.from({ length: count }, (_, index) => {
    const share = (index + 0.5) / count;
    const [alpha, beta] = [Math.SQRT2, 1.533751168755204].map((period) => (2 * Math.PI * (index + 0.5)) / period);
    const [inner, outer] = [Math.sqrt(share), Math.sqrt(1 - share)];
    const axis = [inner * Math.sin(alpha), inner * Math.cos(alpha), outer * Math.sin(beta)];
    return scale(axis, (2 * Math.acos(outer * Math.cos(beta))) / Math.hypot(...axis));
  });
}

/** Rotation vectors in radians. In 3D they form a body-centred cubic lattice, which covers a ball most thinly. */
function turnVectors(dimensions: number, stepDegrees: number, reachDegrees: number): Vector[] {
  const step = (stepDegrees * Math.PI) / 180;
  if (dimensions === 2) return Array.from({ length: Math.round(360 / stepDegrees) }, (_, index) => [index * step]);
  if (reachDegrees === 180) return allTurns(Math.round((16 * Math.PI ** 2) / step ** 3));
  const reach = reachDegrees / stepDegrees;
  const whole = Array.from({ length: 2 * Math.ceil(reach) + 1 }, (_, index) => index - Math.ceil(reach));
  return [0, 0.5]
    .flatMap((half) => whole.flatMap((x) => whole.flatMap((y) => whole.map((z) => [x + half, y + half, z + half]))))
    .filter((node) => Math.hypot(...node) <= reach)
    .map((node) => scale(node, step));
}

/**
 * Rotations about `stepDegrees` apart.
 * @param reachDegrees In 3D only, where 180 is every rotation. In 2D they always go all the way round.
 */
export function turns(dimensions: number, stepDegrees: number, reachDegrees: number): Matrix[] {
  return turnVectors(dimensions, stepDegrees, reachDegrees).map(rotation);
}

/** The 24 rotations, or the 24 reflections, that lay the axes of one volume along those of another. */
export function axisTurns(from: Grid, to: Grid, mirrored: boolean): Matrix[] {
  const axes = identity(3).flatMap((axis) => [axis, scale(axis, -1)]);
  return axes
    .flatMap((x) =>
      axes.flatMap((y) => axes.map((z) => timesMatrix(timesMatrix(to.direction, [x, y, z]), invert(from.direction)))),
    )
    .filter((turn) => (mirrored ? -1 : 1) * determinant(turn) > 0.5);
}

/** The reflection that reverses one axis of a grid. */
export function reflection({ direction }: Grid, axis: number): Matrix {
  const signs = diagonal(direction.map((_, other) => (other === axis ? -1 : 1)));
  return timesMatrix(timesMatrix(direction, signs), invert(direction));
}
