// The adaptive mesh of an image, and the words for how equal its cells are.
import { InputError } from '../../src-solver/support/errors.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { type AdaptiveMesh, type MassOptions, adaptiveMesh } from '../../src-solver/mesh/adaptive-mesh.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import { cellCounts } from '../../src-shared/view/lines/mesh.js';
import { formatPercent } from '../../src-shared/view/numbers.js';
import type { Plane } from '../../src-shared/view/slice.js';

export const FEWEST_CELLS = 2;
export const MOST_CELLS = 512;
/** Cells that differ from the mean mass by more than this do not count as equal. */
const EQUAL_WITHIN = 0.05;

export interface MeshRequest extends MassOptions {
  /** Along the longest side. The other sides get as many as keep the cells square before they move. */
  cells: number;
  /** Which slice of a volume a picture shows. */
  plane?: Plane;
  through?: WorldPoint;
}

export function meshOf(density: Image, cells: number, monitor?: Monitor): Promise<AdaptiveMesh> {
  if (!(Number.isInteger(cells) && cells >= FEWEST_CELLS && cells <= MOST_CELLS)) {
    throw new InputError(`The cells must be a whole number from ${FEWEST_CELLS} to ${MOST_CELLS}, not ${cells}.`);
  }
  const { size, spacing } = density.grid;
  const lengths = size.map((count, axis) => count * spacing[axis]);
  return adaptiveMesh(density, cellCounts(lengths, cells), monitor);
}

export function meshSummary({ size, largestError }: AdaptiveMesh): string {
  const cells = size.map((nodes) => nodes - 1).join(' × ');
  return `${cells} cells, each within ${formatPercent(Math.max(largestError, 0.001))} of the mean mass`;
}

export function meshCaution({ masses }: AdaptiveMesh): string | undefined {
  const unequal = masses.filter((mass) => !(Math.abs(mass - 1) <= EQUAL_WITHIN)).length;
  if (unequal === 0) return undefined;
  return (
    `${unequal} of ${masses.length} cells could not be brought within ${formatPercent(EQUAL_WITHIN)} of the mean mass ` +
    'without tangling. Try more cells or a higher floor.'
  );
}
