// An image with a vector at each voxel, whatever the vectors mean.
import { size3, worldToIndex } from '../../src-solver/image/grid.js';
import { type Affine, applyAffine, determinant, dot } from '../../src-solver/image/matrix.js';
import { fitAffine } from '../../src-solver/transform/chain-transform.js';
import { samplePoints } from '../../src-solver/transform/evaluate-chain.js';
import { fieldFromAffine } from '../../src-solver/transform/field.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';
import { Unreadable } from '../io/files/file-errors.js';
import { RAS_TO_LPS, gridFrom } from '../io/stored/geometry.js';
import { rescale } from '../io/stored/samples.js';
import type { StoredImage } from '../io/stored/stored-image.js';

/** Points along each axis that an affine map is fitted to. */
const FIT_POINTS = 12;

/** The vectors as they are stored. */
export async function readVectors(stored: StoredImage): Promise<DisplacementField> {
  const grid = gridFrom(stored.size, stored.placement);
  const { length } = grid.size;
  if (stored.layout !== 'channels' && stored.frames === length) {
    throw new Unreadable(
      `is not a displacement field as ITK writes one. If its ${length} volumes are a warp of FSL's FNIRT or of MRtrix, convert it to ITK's format first.`,
    );
  }
  if (stored.layout === 'channels' && stored.frames > 1)
    throw new Unreadable(
      `holds fields for ${stored.frames} time points, and a transform is one. Save the one that you want as a file of its own.`,
    );
  const components = stored.layout === 'channels' ? await stored.readFrame(0) : [];
  if (components.length !== length)
    throw new Unreadable(`is not a displacement field: it needs ${length} components at each voxel.`);
  return { grid, components };
}

/** In place. */
export function negateXAndY(field: DisplacementField): DisplacementField {
  field.components.forEach((values, axis) => rescale(values, RAS_TO_LPS[axis], 0));
  return field;
}

/** The affine map from a voxel's position to its vector that fits best. Vectors that are not numbers are left out. */
export function trendOf({ grid, components }: DisplacementField): Affine | undefined {
  const [[width, height], toIndex] = [size3(grid), worldToIndex(grid)];
  const vectorAt = (point: readonly number[]): number[] => {
    const at = dot(applyAffine(toIndex, point).map(Math.round), [1, width, width * height]);
    return components.map((values) => values[at]);
  };
  const points = samplePoints(grid, FIT_POINTS).filter((point) => vectorAt(point).every(Number.isFinite));
  const trend = points.length > grid.size.length ? fitAffine(points, points.map(vectorAt)) : undefined;
  return trend && Number.isFinite(determinant(trend.matrix)) ? trend : undefined;
}

/** From where each voxel goes to how far it moves, in place. */
export function toDisplacements(field: DisplacementField): DisplacementField {
  const zeros = field.grid.size.map(() => 0);
  const { components: negated } = fieldFromAffine({ matrix: zeros.map(() => zeros), offset: zeros }, field.grid);
  for (const [axis, values] of field.components.entries())
    for (let at = 0; at < values.length; at++) values[at] += negated[axis][at];
  return field;
}
