// Pairs in which no change can be sought, each refused with its own cause.
import { alignGlobally } from '../../alignment/index.js';
import { nameOf } from '../../contract/check-pair.js';
import type { ImagePair, Monitor } from '../../contract/registration.js';
import type { Affine } from '../../image/matrix.js';
import { InputError } from '../../support/errors.js';
import { resample } from '../../transform/resample.js';

/** In voxels, along two axes. A change is judged against the noise within five voxels on either side of it. */
const SHORTEST_SIDE = 16;

export function checkSizes(pair: ImagePair): void {
  for (const role of ['template', 'reference'] as const) {
    const { size } = pair[role].grid;
    if (size.filter((length) => length >= SHORTEST_SIDE).length >= 2) continue;
    throw new InputError(
      `${nameOf(pair[role], role)} is too small to tell a change from noise: it is ${size.join(' × ')}, and at least ` +
        `${SHORTEST_SIDE} × ${SHORTEST_SIDE} is needed.`,
    );
  }
}

/** Masks of different parts would be aligned with each other, so they are laid together by the whole images. */
export async function checkMasksOverlap(
  pair: ImagePair,
  start: Affine | undefined,
  { checkpoint }: Monitor,
): Promise<void> {
  const { template, reference, templateMask, referenceMask } = pair;
  if (!templateMask || !referenceMask) return;
  const overlap = (affine?: Affine): boolean =>
    resample(templateMask, referenceMask.grid, { affine, interpolation: 'nearest', background: 0 }).data.some(
      (inside, at) => inside && referenceMask.data[at],
    );
  if (overlap(start)) return;
  const options = { similarity: 'correlation', roughStart: start } as const;
  if (overlap((await alignGlobally({ template, reference }, 'rigid', options, { checkpoint })).affine)) return;
  throw new InputError(
    `${nameOf(templateMask, 'template mask')} and ${referenceMask.name ?? 'the reference mask'} do not overlap, even once ` +
      'the scans are aligned. Both must cover the part that is to be compared.',
  );
}
