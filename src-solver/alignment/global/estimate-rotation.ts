// A quick look, on tiny levels, at whether a pair is rotated.
import { InputError } from '../../support/errors.js';
import { lazy } from '../../support/lazy.js';
import { resizeImage } from '../../image/filter.js';
import type { Image } from '../../image/image.js';
import { withScopeAsync } from '../../kernels/memory.js';
import type { ImagePair } from '../../contract/registration.js';
import { LEAST_CLEAR_MERIT, multiStart } from './multi-start.js';
import { type AlignmentContext, createContext } from '../context.js';
import { spacingFor } from '../pyramid/level.js';
import { rotationDegrees } from '../../image/rotation.js';
import { type SearchLattice, type Start, searchStarts } from './search.js';
import { turns } from './turns.js';

const LATTICES: Record<number, () => SearchLattice> = {
  2: lazy(() => ({ voxels: 1000, points: 150, turns: turns(2, 10, 180), scales: [1] })),
  3: lazy(() => ({ voxels: 2500, points: 150, turns: turns(3, 20, 50), scales: [1] })),
};

const LEAST_DEGREES = 7;
/** How much better the rotation must match than the best shift. */
const CLEARLY_BETTER = 1.25;

/** Even a subject that fills an eighth of this has the voxels that the search uses. */
const MOST_VOXELS: Record<number, number> = { 2: 8000, 3: 40_000 };

function shrunk(image: Image): Image {
  const { size } = image.grid;
  const spacing = spacingFor(image.grid, MOST_VOXELS[size.length]);
  const fewer = size.map((length, axis) =>
    Math.min(length, Math.max(4, Math.round((length * image.grid.spacing[axis]) / spacing))),
  );
  return resizeImage(image, fewer);
}

function isUpright({ affine }: Pick<Start, 'affine'>): boolean {
  return Math.abs(rotationDegrees(affine.matrix)) < LEAST_DEGREES;
}

async function clearRotation(context: AlignmentContext): Promise<number | undefined> {
  const lattice = LATTICES[context.dimensions]();
  const starts = searchStarts(context.sources, lattice);
  if (isUpright(starts[0])) return undefined;
  const round = { voxels: 2 * lattice.voxels, candidates: 3, steps: 8 };
  const [turned] = await multiStart(context, starts, round, 'similarity');
  if (isUpright(turned) || turned.merit < LEAST_CLEAR_MERIT) return undefined;
  const [shifted] = await multiStart(context, starts.filter(isUpright), round, 'shift');
  // A round object that changed size matches as well without the turn.
  const [scaled] = await multiStart(context, [shifted], round, 'similarity');
  const upright = Math.max(shifted.merit, isUpright(scaled) ? scaled.merit : 0);
  return turned.merit > CLEARLY_BETTER * upright ? Math.abs(rotationDegrees(turned.affine.matrix)) : undefined;
}

/** About how many degrees, up to 180, the template is turned against the reference; nothing unless it clearly is. */
export function estimateRotation(pair: ImagePair): Promise<number | undefined> {
  return withScopeAsync(async (scope) => {
    try {
      return await clearRotation(
        createContext(scope, {
          ...pair,
          template: shrunk(pair.template),
          reference: shrunk(pair.reference),
          landmarks: [],
        }).onSubjects(),
      );
    } catch (error) {
      // A constant image cannot be aligned, but it can be transported.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  });
}
