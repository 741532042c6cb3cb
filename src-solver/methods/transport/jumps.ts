// Where separate pieces part or meet, the optimal map jumps from one voxel to the next. The potential is convex there,
// yet central differences taken across the jump can show a fold, and so would any tool that reads the field. The few
// voxels concerned are averaged with their neighbours until they do not.
import { type Grid, indexToWorld, size3 } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { determinant } from '../../image/matrix.js';
import { statisticsOf } from '../../image/statistics.js';
import type { Warning } from '../../contract/registration.js';
import { jacobianOf } from '../../transform/field.js';
import type { DisplacementField } from '../../transform/transform.js';

/** Beyond this share of the voxels a fold is no mere seam. It is left as it is, and reported. */
const MOST_FOLDED = 0.005;
const ROUNDS = 200;
const LEAST_JACOBIAN = 1e-3;

/** The voxels before and after one along each axis; at the border, itself. */
function neighbours(grid: Grid, voxel: number): [number, number][] {
  const [nx, ny] = size3(grid);
  return grid.size.map((length, axis) => {
    const step = [1, nx, nx * ny][axis];
    const index = Math.floor(voxel / step) % length;
    return [index > 0 ? voxel - step : voxel, index < length - 1 ? voxel + step : voxel];
  });
}

function localJacobian({ grid, components }: DisplacementField, voxel: number): number {
  const { matrix } = indexToWorld(grid);
  const around = neighbours(grid, voxel);
  const derivative = components.map((values, component) =>
    around.map(([before, after], axis) => {
      const steps = Number(before !== voxel) + Number(after !== voxel);
      return matrix[component][axis] + (values[after] - values[before]) / steps;
    }),
  );
  return determinant(derivative) / determinant(matrix);
}

function grown(grid: Grid, voxels: number[]): number[] {
  return [...new Set(voxels.flatMap((voxel) => [voxel, ...neighbours(grid, voxel).flat()]))];
}

function average({ grid, components }: DisplacementField, voxels: number[]): void {
  const around = voxels.map((voxel) => neighbours(grid, voxel).flat());
  for (const values of components) {
    const means = around.map((others) => others.reduce((sum, other) => sum + values[other], 0) / others.length);
    voxels.forEach((voxel, index) => (values[voxel] = (values[voxel] + means[index]) / 2));
  }
}

/** Changes the field in place. Returns its Jacobian, and how many voxels were touched. */
export function smoothJumps(field: DisplacementField): { jacobian: Image; smoothed: number } {
  const jacobian = jacobianOf(field);
  const { data, grid } = jacobian;
  if (statisticsOf(data).min > 0) return { jacobian, smoothed: 0 };
  let folded: number[] = [];
  for (let voxel = 0; voxel < data.length; voxel++) if (data[voxel] <= 0) folded.push(voxel);
  if (folded.length === 0 || folded.length > MOST_FOLDED * data.length) return { jacobian, smoothed: 0 };
  const touched = new Set<number>();
  for (let round = 0; round < ROUNDS && folded.length > 0; round++) {
    const patch = grown(grid, round % 4 === 3 ? grown(grid, folded) : folded);
    average(field, patch);
    for (const voxel of patch) touched.add(voxel);
    folded = grown(grid, patch).filter(
      (voxel) => localJacobian(field, voxel) < Math.min(LEAST_JACOBIAN, Math.abs(data[voxel]) / 2),
    );
  }
  return { jacobian: jacobianOf(field), smoothed: touched.size };
}

export function jumpWarnings(smoothed: number): Warning[] {
  if (smoothed === 0) return [];
  const message =
    `The map jumps where pieces part or meet, too sharply for the grid. It was smoothed at ${smoothed} pixels along ` +
    'the jump, so volume changes there are rough. A higher floor (background mass) softens such jumps.';
  return [{ code: 'map-jumps', message }];
}
