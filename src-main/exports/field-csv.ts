import { type Grid, indexToWorld, size3, voxelCount } from '../../src-solver/image/grid.js';
import { jacobianOf } from '../../src-solver/transform/field.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';
import type { Encoded } from '../io/stored/stored-image.js';
import { AXIS_NAMES } from '../tables/point-table.js';
import { inChunks, shortFloat } from '../tables/number-text.js';
import { fieldInSpace } from '../transforms/itk-frames.js';

/**
 * A row for each voxel: its position, its displacement and the Jacobian determinant.
 * @param target The grid of the image that the field points into.
 */
export function encodeFieldCsv(field: DisplacementField, target: Grid): Encoded {
  const { grid, components } = fieldInSpace(field, target);
  const [width, height] = size3(grid);
  const { matrix, offset } = indexToWorld(grid);
  const jacobian = jacobianOf(field).data;
  const axes = AXIS_NAMES.slice(0, components.length);
  const header = [...axes, ...axes.map((axis) => `d${axis}`), 'jacobian'];
  const rows = inChunks(voxelCount(grid), (voxel) => {
    const [i, j, k] = [voxel % width, Math.floor(voxel / width) % height, Math.floor(voxel / width / height)];
    const position = matrix.map(([a, b, c = 0], axis) => offset[axis] + a * i + b * j + c * k);
    return `${[...position, ...components.map((values) => values[voxel]), jacobian[voxel]].map(shortFloat).join()}\n`;
  });
  return [Buffer.from(`${header.join()}\n`), ...rows];
}
