// What the two lists of numbers mean in each of ITK's kinds of transform. elastix lays its own out in the same way.
import type { Grid } from '../../src-solver/image/grid.js';
import {
  type Matrix,
  type Vector,
  add,
  determinant,
  diagonal,
  identity,
  product,
  scale,
  subtract,
  timesMatrix,
  timesVector,
} from '../../src-solver/image/matrix.js';
import type { Link } from '../../src-solver/transform/chain.js';
import { Unreadable } from '../io/files/file-errors.js';
import { checkSize } from '../io/files/limits.js';
import { splitChannels } from '../io/stored/samples.js';
import { eulerRotation, quaternionRotation, rotation2d, versorRotation } from './rotations.js';

export type Numbers = Float32Array | Float64Array;

/** One transform, as every ITK format holds it. */
export interface ItkRecord {
  /** Such as `AffineTransform_double_3_3`. */
  type: string;
  /** What was not optimised: a centre of rotation, or a grid. */
  fixed: Numbers;
  parameters: Numbers;
}

interface LinearKind {
  /** How many parameters it has, by the number of dimensions. */
  counts: Record<number, number>;
  parts(p: Vector, dimensions: number, fixed: Vector): [matrix: Matrix, translation: Vector];
}

function rowsOf(values: Vector, length: number): Matrix {
  return Array.from({ length }, (_, row) => values.slice(row * length, (row + 1) * length));
}

function scaled(matrix: Matrix, factor: number): Matrix {
  return matrix.map((row) => scale(row, factor));
}

/** ITK's ScaleVersor and ScaleSkewVersor add their scales and skews to the rotation, and do not multiply by them. */
function versorPlus(p: Vector, [xy, xz, yx, yz, zx, zy]: Vector): [Matrix, Vector] {
  const extra = rowsOf([p[6] - 1, xy, xz, yx, p[7] - 1, yz, zx, zy, p[8] - 1], 3);
  return [versorRotation(p.slice(0, 3)).map((row, axis) => add(row, extra[axis])), p.slice(3, 6)];
}

const MATRIX: LinearKind = { counts: { 2: 6, 3: 12 }, parts: (p, n) => [rowsOf(p, n), p.slice(n * n)] };
const ANGLE: LinearKind = { counts: { 2: 3 }, parts: (p) => [rotation2d(p[0]), p.slice(1)] };

const LINEAR_KINDS: Record<string, LinearKind> = {
  AffineTransform: MATRIX,
  MatrixOffsetTransformBase: MATRIX,
  Rigid3DTransform: MATRIX,
  IdentityTransform: { counts: { 2: 0, 3: 0 }, parts: (_, n) => [identity(n), new Array<number>(n).fill(0)] },
  TranslationTransform: { counts: { 2: 2, 3: 3 }, parts: (p, n) => [identity(n), p] },
  ScaleTransform: { counts: { 2: 2, 3: 3 }, parts: (p) => [diagonal(p), p.map(() => 0)] },
  Euler2DTransform: ANGLE,
  Rigid2DTransform: ANGLE,
  Similarity2DTransform: { counts: { 2: 4 }, parts: (p) => [scaled(rotation2d(p[1]), p[0]), p.slice(2)] },
  Euler3DTransform: {
    counts: { 3: 6 },
    parts: (p, _, fixed) => [eulerRotation(p.slice(0, 3), Boolean(fixed[3])), p.slice(3)],
  },
  VersorTransform: { counts: { 3: 3 }, parts: (p) => [versorRotation(p), [0, 0, 0]] },
  VersorRigid3DTransform: { counts: { 3: 6 }, parts: (p) => [versorRotation(p.slice(0, 3)), p.slice(3)] },
  QuaternionRigidTransform: { counts: { 3: 7 }, parts: (p) => [quaternionRotation(p), p.slice(4)] },
  Similarity3DTransform: {
    counts: { 3: 7 },
    parts: (p) => [scaled(versorRotation(p.slice(0, 3)), p[6]), p.slice(3, 6)],
  },
  ScaleVersor3DTransform: { counts: { 3: 9 }, parts: (p) => versorPlus(p, [0, 0, 0, 0, 0, 0]) },
  ScaleSkewVersor3DTransform: { counts: { 3: 15 }, parts: (p) => versorPlus(p, p.slice(9)) },
  ComposeScaleSkewVersor3DTransform: {
    counts: { 3: 12 },
    parts(p) {
      const stretch = timesMatrix(diagonal(p.slice(6, 9)), rowsOf([1, p[9], p[10], 0, 1, p[11], 0, 0, 1], 3));
      return [timesMatrix(versorRotation(p.slice(0, 3)), stretch), p.slice(3, 6)];
    },
  },
};

/** These have no centre. */
const UNCENTRED = ['IdentityTransform', 'TranslationTransform'];
const SPLINE_KINDS = ['BSplineTransform', 'BSplineDeformableTransform'];
const FIELD_KINDS = /^((Gaussian|BSpline)SmoothingOnUpdate)?DisplacementFieldTransform$/;

/** The kind, the dimensions that it maps from and to, and a B-spline's order where that is not 3. */
const TYPE_NAME = /^([A-Za-z\d]+)_(?:double|float)_(\d+)_(\d+)(?:_(\d+))?$/;

export function unknownKind(kind: string): Unreadable {
  return new Unreadable(
    `holds a transform of the kind ${JSON.stringify(kind.slice(0, 80))}, which MongeReg does not read. ` +
      'Have the program that wrote it save it as a displacement field.',
  );
}

export function checkCount(what: string, found: number, needed: number): void {
  if (found !== needed) throw new Unreadable(`is truncated or corrupt: it has ${found} ${what}, and needs ${needed}.`);
}

function linearLink(kind: string, dimensions: number, { parameters, fixed }: ItkRecord): Link {
  const { counts, parts } = LINEAR_KINDS[kind];
  if (!(dimensions in counts)) throw unknownKind(`${kind} in ${dimensions}D`);
  checkCount('parameters', parameters.length, counts[dimensions]);
  const centre = UNCENTRED.includes(kind) ? new Array<number>(dimensions).fill(0) : [...fixed.subarray(0, dimensions)];
  checkCount('coordinates of its centre', centre.length, dimensions);
  const [matrix, translation] = parts([...parameters], dimensions, [...fixed]);
  if (!(Math.abs(determinant(matrix)) > 0))
    throw new Unreadable('holds a matrix that flattens space, and has no inverse.');
  return {
    kind: 'affine',
    affine: { matrix, offset: subtract(add(translation, centre), timesVector(matrix, centre)) },
  };
}

/** The fixed parameters are the size, the origin, the spacing and the direction by rows. */
function gridIn({ fixed, parameters }: ItkRecord, n: number): Grid {
  checkCount('numbers for its grid', fixed.length, n * (n + 3));
  const [size, origin, spacing] = [0, 1, 2].map((part) => [...fixed.subarray(part * n, (part + 1) * n)]);
  const direction = rowsOf([...fixed.subarray(3 * n)], n);
  checkSize(size);
  if (!spacing.every((step) => step > 0) || determinant(direction) === 0)
    throw new Unreadable('is corrupt: its grid has no usable spacing or direction.');
  checkCount('parameters', parameters.length, n * product(size));
  return { size, origin, spacing, direction };
}

function splineLink(record: ItkRecord, dimensions: number, order: number): Link {
  if (![1, 2, 3].includes(order)) throw unknownKind(`B-spline of order ${order}`);
  const grid = gridIn(record, dimensions);
  if (grid.size.some((length) => length <= order))
    throw new Unreadable(`is corrupt: ${grid.size.join(' × ')} control points are too few for its B-spline.`);
  const count = product(grid.size);
  const components = grid.size.map(
    (_, axis) => new Float32Array(record.parameters.subarray(axis * count, (axis + 1) * count)),
  );
  return { kind: 'spline', grid, components, order };
}

function fieldLink(record: ItkRecord, dimensions: number): Link {
  const grid = gridIn(record, dimensions);
  const { parameters } = record;
  const values = parameters instanceof Float32Array ? parameters : new Float32Array(parameters);
  return { kind: 'field', grid, components: splitChannels(values, dimensions) };
}

function allFinite(values: Numbers): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

export function itkLink(record: ItkRecord): Link {
  const [, kind, from, to, order = '3'] = TYPE_NAME.exec(record.type) ?? [];
  if (!kind) throw unknownKind(record.type);
  if (from !== to || !['2', '3'].includes(from))
    throw new Unreadable(`holds a transform from ${from}D to ${to}D. MongeReg reads 2D and 3D transforms.`);
  if (!allFinite(record.parameters) || !allFinite(record.fixed))
    throw new Unreadable('is corrupt: some of its parameters are not numbers.');
  if (Object.hasOwn(LINEAR_KINDS, kind)) return linearLink(kind, Number(from), record);
  if (SPLINE_KINDS.includes(kind)) return splineLink(record, Number(from), Number(order));
  if (FIELD_KINDS.test(kind)) return fieldLink(record, Number(from));
  throw unknownKind(kind);
}
