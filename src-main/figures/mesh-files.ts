// Meshes as geometry, for ParaView, 3D Slicer and drawing programs.
import { InputError } from '../../src-solver/support/errors.js';
import { type Grid, indexToWorld } from '../../src-solver/image/grid.js';
import { type Vector, applyAffine, product } from '../../src-solver/image/matrix.js';
import { invertPoints } from '../../src-solver/transform/invert.js';
import { cautionOf } from '../../src-shared/view/summary.js';
import { cellCounts } from '../../src-shared/view/lines/mesh.js';
import { gridOf, registrationOf } from '../../src-shared/view/scene/motion.js';
import { linearSampler, valueAt } from '../../src-shared/view/sampling/sampling.js';
import type { Study } from '../../src-shared/view/study.js';
import { DEFAULT_VIEW_SETTINGS } from '../../src-shared/view/view.js';
import { liftPoint } from '../../src-solver/image/plane.js';
import { shortFloat } from '../tables/number-text.js';

/** A logically rectangular mesh. */
export interface StructuredMesh {
  /** Nodes along each axis. */
  size: Vector;
  /** World coordinates, interleaved; the first axis varies fastest. */
  points: Float64Array;
  /** The slice in which a 2D mesh lies. */
  slice?: Grid;
  /** Named values, one for each node. */
  pointData?: Record<string, ArrayLike<number>>;
  /** One line about it. */
  description?: string;
}

/** The corners of equal cells that fill a grid's box. */
function boxNodes(grid: Grid, size: Vector): number[][] {
  const toWorld = indexToWorld(grid);
  return Array.from({ length: product(size) }, (_, node) => {
    const place = size.map((count, axis) => Math.floor(node / product(size.slice(0, axis))) % count);
    return applyAffine(
      toWorld,
      place.map((step, axis) => (step * grid.size[axis]) / (size[axis] - 1) - 0.5),
    );
  });
}

/** φ⁻¹ applied to a square grid on the template, with det Dφ and μ at its nodes. μ is 0 where the map folds. */
export function deformedMesh(study: Study, cells: number = DEFAULT_VIEW_SETTINGS.meshCells): StructuredMesh {
  const { transform, report } = registrationOf(study);
  const jacobian = transform.jacobian();
  const grid = gridOf(study, 'template');
  const lengths = grid.size.map((count, axis) => count * grid.spacing[axis]);
  const size = cellCounts(lengths, cells).map((count) => count + 1);
  const nodes = invertPoints(transform.field(), boxNodes(grid, size), transform.global);
  const determinant = linearSampler(jacobian);
  const volumes = nodes.map((node) => valueAt(determinant, node));
  return {
    size,
    points: Float64Array.from(nodes.flat()),
    slice: transform.referenceGrid,
    pointData: { mu: volumes.map((volume) => (volume > 0 ? Math.log10(volume) : 0)), jacobian: volumes },
    description: ['MongeReg deformed mesh', cautionOf(report) ?? []].flat().join('. '),
  };
}

function coordinates({ size, points }: StructuredMesh, node: number): number[] {
  return Array.from(points.subarray(node * size.length, (node + 1) * size.length));
}

/** Legacy VTK. 3D Slicer reads the coordinate system from the title line. */
export function meshVtk(mesh: StructuredMesh): string {
  const { size, slice, pointData = {}, description = 'MongeReg mesh' } = mesh;
  const count = product(size);
  const inSpace = (point: number[]): Vector => (slice?.plane ? liftPoint(slice, point) : [...point, 0].slice(0, 3));
  const points = Array.from({ length: count }, (_, node) => inSpace(coordinates(mesh, node)).map(shortFloat).join(' '));
  const arrays = Object.entries(pointData).flatMap(([name, values]) => [
    `SCALARS ${name} double 1`,
    'LOOKUP_TABLE default',
    Array.from(values, shortFloat).join('\n'),
  ]);
  const lines = [
    '# vtk DataFile Version 3.0',
    `${description.replace(/[^ -~]+/g, '-').slice(0, 200)}. SPACE=LPS`,
    'ASCII',
    'DATASET STRUCTURED_GRID',
    `DIMENSIONS ${size[0]} ${size[1]} ${size[2] ?? 1}`,
    `POINTS ${count} double`,
    points.join('\n'),
    ...(arrays.length > 0 ? [`POINT_DATA ${count}`, ...arrays] : []),
  ];
  return `${lines.join('\n')}\n`;
}

/** The bare lines of a 2D mesh, in world coordinates. */
export function meshSvg(mesh: StructuredMesh): string {
  if (mesh.size.length !== 2) throw new InputError('SVG holds only a 2D mesh. Write the mesh of a volume as .vtk.');
  const [columns, rows] = mesh.size;
  const line = (first: number, stride: number, length: number): string =>
    `M${Array.from({ length }, (_, at) =>
      coordinates(mesh, first + at * stride)
        .map(shortFloat)
        .join(' '),
    ).join('L')}`;
  const across = Array.from({ length: rows }, (_, row) => line(row * columns, 1, columns));
  const down = Array.from({ length: columns }, (_, column) => line(column, columns, rows));
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
    const values = mesh.points.filter((_, at) => at % 2 === axis).sort();
    return [values[0], values[values.length - 1]];
  });
  const unit = Math.max(right - left, bottom - top) / 800;
  const box = [left - 4 * unit, top - 4 * unit, right - left + 8 * unit, bottom - top + 8 * unit];
  const size = `width="${Math.round(box[2] / unit)}" height="${Math.round(box[3] / unit)}"`;
  const stroke = `fill="none" stroke="#1b1f27" stroke-width="${shortFloat(0.8 * unit)}" stroke-linejoin="round"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="${box.map(shortFloat).join(' ')}">
<path ${stroke} d="${[...across, ...down].join('\n')}"/>
</svg>
`;
}
