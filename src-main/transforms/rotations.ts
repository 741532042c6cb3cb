// The matrices behind the angles and versors that ITK and elastix store.
import { type Matrix, type Vector, dot, scale, timesMatrix, transpose } from '../../src-solver/image/matrix.js';
import { fromQuaternion } from '../io/stored/geometry.js';

export function rotation2d(angle: number): Matrix {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [
    [cos, -sin],
    [sin, cos],
  ];
}

function aboutAxis(axis: number, angle: number): Matrix {
  const turn = rotation2d(angle);
  const inPlane = (index: number): number => (index - axis + 2) % 3;
  return [0, 1, 2].map((row) =>
    [0, 1, 2].map((column) =>
      row === axis || column === axis ? Number(row === column) : turn[inPlane(row)][inPlane(column)],
    ),
  );
}

/** Rz · Rx · Ry, or Rz · Ry · Rx where the file says "ZYX". */
export function eulerRotation(angles: Vector, zyx: boolean): Matrix {
  const [x, y, z] = angles.map((angle, axis) => aboutAxis(axis, angle));
  return timesMatrix(z, zyx ? timesMatrix(y, x) : timesMatrix(x, y));
}

/** A versor is the vector part of a unit quaternion whose scalar part is not negative. */
export function versorRotation(versor: Vector): Matrix {
  return transpose(fromQuaternion(versor));
}

export function quaternionRotation([x, y, z, w]: Vector): Matrix {
  return versorRotation(scale([x, y, z], (w < 0 ? -1 : 1) / Math.sqrt(dot([x, y, z, w], [x, y, z, w]))));
}
