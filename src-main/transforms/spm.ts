// SPM's deformation, y_*.nii or iy_*.nii: at each voxel, the position in RAS millimetres that it is taken to.
import { determinant, timesMatrix } from '../../src-solver/image/matrix.js';
import { fieldChain } from '../../src-solver/transform/chain.js';
import { fieldFromAffine } from '../../src-solver/transform/field.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';
import { Unreadable } from '../io/files/file-errors.js';
import { TO_RAS } from './conventions.js';
import type { Contents } from './transform-file.js';
import { negateXAndY, toDisplacements, trendOf } from './vector-image.js';

/** Read as positions, the vectors must keep this share of the volume and turn by less than about 75°, at which the trace is 1.5. */
const LEAST = { volume: 0.2, trace: 1.5 };

/** Whether the vectors grow as RAS positions do. As ITK's displacements, they would collapse the image onto a line. */
export function holdsPositions(vectors: DisplacementField): boolean {
  const trend = vectors.grid.size.length === 3 && trendOf(vectors);
  if (!trend) return false;
  const matrix = timesMatrix(TO_RAS.matrix, trend.matrix);
  return determinant(matrix) > LEAST.volume && matrix[0][0] + matrix[1][1] + matrix[2][2] > LEAST.trace;
}

export function readSpmField(vectors: DisplacementField): Contents {
  const { grid, components } = vectors;
  const global = grid.size.length === 3 && trendOf(negateXAndY(vectors));
  if (!global || !(Math.abs(determinant(global.matrix)) > LEAST.volume ** 3))
    throw new Unreadable(
      "does not hold positions, as SPM's y_ files do. If it is ITK's displacement field, give it without spm:.",
    );
  toDisplacements(vectors);
  // SPM's inverse fields are NaN wherever the forward field does not reach.
  let [unknown, fallback]: [number, DisplacementField?] = [0];
  for (let at = 0; at < components[0].length; at++) {
    if (Number.isFinite(components[0][at] + components[1][at] + components[2][at])) continue;
    fallback ??= fieldFromAffine(global, grid);
    for (const [axis, values] of components.entries()) values[at] = fallback.components[axis][at];
    unknown++;
  }
  const share = Number(((100 * unknown) / components[0].length).toPrecision(2));
  const warnings = unknown
    ? [`SPM's field is undefined at ${share}% of its voxels. The affine map that fits the rest is used there.`]
    : [];
  const chain = fieldChain(vectors, global);
  return { chain, warnings, grids: [grid], between: () => ({ chain, warnings: [] }) };
}
