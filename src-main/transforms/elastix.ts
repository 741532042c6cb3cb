// elastix's TransformParameters files. Each holds one transform, and may name another file that is applied before it.
import { basename } from 'node:path';
import type { Grid } from '../../src-solver/image/grid.js';
import { add, identity, subtract, timesVector, transpose } from '../../src-solver/image/matrix.js';
import type { Chain, Link } from '../../src-solver/transform/chain.js';
import { openFile, readWhole } from '../io/files/byte-source.js';
import { Unreadable } from '../io/files/file-errors.js';
import { ElastixParameters } from './elastix-parameters.js';
import { readFieldFile } from './field-file.js';
import { itkLink, unknownKind } from './itk-kinds.js';

/** How a parameter file reaches the files that it names. */
export interface ElastixContext {
  /** Finds a file, and puts its name to whatever goes wrong in `read`. */
  follow<Value>(
    role: string,
    name: string,
    read: (path: string, context: ElastixContext) => Promise<Value>,
  ): Promise<Value>;
  /** The grids of the two images. */
  grids: readonly Grid[];
}

/** ITK's names for elastix's linear kinds, in 2D and in 3D. */
const ITK_KINDS: Record<string, [string, string]> = {
  TranslationTransform: ['TranslationTransform', 'TranslationTransform'],
  EulerTransform: ['Euler2DTransform', 'Euler3DTransform'],
  SimilarityTransform: ['Similarity2DTransform', 'Similarity3DTransform'],
  AffineTransform: ['AffineTransform', 'AffineTransform'],
};

const SPLINE_KINDS = ['BSplineTransform', 'RecursiveBSplineTransform'];

/** A direction cosine that is this near to 0 or 1 has only been rounded. */
const DIRECTION_ROUNDING = 1e-6;

async function parametersIn(file: ElastixParameters, context: ElastixContext): Promise<Float64Array> {
  if (!file.has('TransformParameters')) {
    throw new Unreadable(
      'has no entry TransformParameters. Give the TransformParameters file that elastix wrote, not the settings that it was run with.',
    );
  }
  if (!file.isTrue('UseBinaryFormatForTransformationParameters'))
    return new Float64Array(file.numbers('TransformParameters'));
  return context.follow('parameters', file.text('TransformParameters') ?? '', async (path) => {
    const bytes = await readWhole(await openFile(path));
    return Float64Array.from({ length: Math.floor(bytes.length / 8) }, (_, i) => bytes.readDoubleLE(8 * i));
  });
}

/** As ITK's fixed parameters. elastix lists a direction by columns, and may number control points from other than 0. */
function controlGrid(file: ElastixParameters, n: number): number[] {
  const cosines = file.numbers('GridDirection', n * n, identity(n).flat());
  const direction = transpose(identity(n).map((_, column) => cosines.slice(column * n, (column + 1) * n)));
  const spacing = file.numbers('GridSpacing', n);
  const first = file.numbers('GridIndex', n, new Array<number>(n).fill(0)).map((index, axis) => index * spacing[axis]);
  const origin = add(file.numbers('GridOrigin', n), timesVector(direction, first));
  return [...file.numbers('GridSize', n), ...origin, ...spacing, ...direction.flat()];
}

async function fieldLink(file: ElastixParameters, context: ElastixContext): Promise<Link> {
  const [order] = file.numbers('DeformationFieldInterpolationOrder', 1, [0]);
  if (order !== 0 && order !== 1) throw unknownKind(`deformation field of order ${order}`);
  const { chain } = await context.follow('field', file.text('DeformationFieldFileName') ?? '', (path) =>
    readFieldFile(path),
  );
  if (chain[0].kind !== 'field') throw unknownKind("deformation field that is not ITK's");
  return { ...chain[0], nearest: order === 0 };
}

async function ownLink(file: ElastixParameters, context: ElastixContext): Promise<Link> {
  const kind = file.text('Transform');
  if (!kind) throw new Unreadable('is incomplete: it has no entry Transform.');
  if (kind === 'DeformationFieldTransform') return fieldLink(file, context);
  const isSpline = SPLINE_KINDS.includes(kind);
  if (!isSpline && !Object.hasOwn(ITK_KINDS, kind)) throw unknownKind(kind);
  if (file.isTrue('UseCyclicTransform')) throw unknownKind(`cyclic ${kind}`);
  const parameters = await parametersIn(file, context);
  const [n] = file.numbers('FixedImageDimension', 1);
  if (n !== 2 && n !== 3) throw new Unreadable(`holds a ${n}D transform. MongeReg reads 2D and 3D transforms.`);
  if (isSpline) {
    const [order] = file.numbers('BSplineTransformSplineOrder', 1, [3]);
    const fixed = new Float64Array(controlGrid(file, n));
    return itkLink({ type: `BSplineTransform_double_${n}_${n}_${order}`, fixed, parameters });
  }
  const centre = kind === 'TranslationTransform' ? [] : file.numbers('CenterOfRotationPoint', n);
  const fixed = new Float64Array([...centre, Number(file.isTrue('ComputeZYX'))]);
  return itkLink({ type: `${ITK_KINDS[kind][n - 2]}_double_${n}_${n}`, fixed, parameters });
}

/** Without direction cosines, elastix works in coordinates of its own, which are ours only for upright images. */
function checkDirections(file: ElastixParameters, { grids }: ElastixContext): void {
  const isUpright = ({ direction }: Grid): boolean =>
    subtract(direction.flat(), identity(direction.length).flat()).every((off) => Math.abs(off) < DIRECTION_ROUNDING);
  if (file.text('UseDirectionCosines') !== 'false' || grids.every(isUpright)) return;
  throw new Unreadable(
    'was made with (UseDirectionCosines "false"), which ignores how these images are oriented. Run elastix with "true".',
  );
}

export function isElastix(head: string): boolean {
  return /^\s*(\/\/|\()/.test(head) && /^[ \t]*\([A-Z]\w+\s/m.test(head);
}

export async function readElastix(path: string, context: ElastixContext): Promise<Chain> {
  const opened = await openFile(path);
  if (!isElastix(opened.head.toString())) throw new Unreadable('is not an elastix parameter file.');
  const file = new ElastixParameters((await readWhole(opened)).toString());
  const own = await ownLink(file, context);
  checkDirections(file, context);
  // Newer versions drop the "s".
  const name = file.text('InitialTransformParametersFileName') ?? file.text('InitialTransformParameterFileName');
  if (!name || name === 'NoInitialTransform') return [own];
  const initial = await context.follow('initial transform', name, readElastix);
  const combination = file.text('HowToCombineTransforms') ?? 'Compose';
  if (combination === 'Compose') return [...initial, own];
  if (combination === 'Add') return [{ kind: 'sum', first: initial, second: [own] }];
  throw new Unreadable(
    `joins ${basename(name)} by ${JSON.stringify(combination)}, which is neither "Compose" nor "Add".`,
  );
}
