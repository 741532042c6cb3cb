// What alignment needs of one image, whatever the other is: its scaled values, its subject, and the levels of both.
import { voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import type { Scope } from '../../kernels/memory.js';
import { lazy } from '../../support/lazy.js';
import { type Blank, findBlank, sharedOutline } from './blank.js';
import { type Source, createSource } from './source.js';
import { cropToSubject, trimBlank } from './subject.js';

/** The levels that are kept of a source may hold this many times its voxels, which is two whole pyramids or more. */
const KEPT_SIZE = 3;
/** Every subject keeps levels of so many voxels in all. The search asks for the same small ones again and again. */
const ALWAYS_KEPT = 60_000;

/** It lies in kernel memory, and lasts as long as the scope that it was made in. */
export interface PreparedImage {
  image: Image;
  mask?: Image;
  whole: Source;
  /** Cut down to what the image shows. */
  subject: Source;
  /** Without its blank margins. Made at first use. */
  trimmed(): Source;
  /** Made at first use. */
  blank(): Blank | undefined;
}

export type PreparedImages = Record<'template' | 'reference', PreparedImage>;

function keeping(scope: Scope, source: Source, room: number): Source {
  source.kept ??= { scope, levels: new Map(), room };
  return source;
}

/** @param wiped 1 where the image's values are no measurement. */
export function prepareImage(
  scope: Scope,
  image: Image,
  mask: Image | undefined,
  role: string,
  wiped?: Uint8Array,
): PreparedImage {
  const whole = createSource(scope, image, mask, role, wiped);
  const [trimmed, blank] = [lazy(() => trimBlank(scope, whole)), lazy(() => (wiped ? undefined : findBlank(image)))];
  return { image, mask, whole, subject: keeping(scope, cropToSubject(scope, whole), ALWAYS_KEPT), trimmed, blank };
}

/**
 * A subject that moved takes its outline with it. So a blank whose outline stayed on the very same voxels was wiped into
 * both images, and is left out of both.
 * @param leastShared The share of the outlines that must have stayed.
 */
export function withoutSharedBlank(scope: Scope, images: PreparedImages, leastShared: number): PreparedImages {
  const { template, reference } = images;
  const { grid } = reference.image;
  if (String(grid.size) !== String(template.image.grid.size)) return images;
  const [first, second] = [template.blank()?.voxels, reference.blank()?.voxels];
  if (!first || !second || sharedOutline(first, second, grid) < leastShared) return images;
  const wiped = first.map((isBlank, at) => isBlank & second[at]);
  return {
    template: prepareImage(scope, template.image, template.mask, 'template', wiped),
    reference: prepareImage(scope, reference.image, reference.mask, 'reference', wiped),
  };
}

/** For a reference that many templates are aligned with. Each level of its pyramid is then made only once. */
export function prepareReference(scope: Scope, image: Image, mask?: Image): PreparedImage {
  const prepared = prepareImage(scope, image, mask, 'reference');
  const { whole, subject, trimmed } = prepared;
  delete subject.kept;
  const shared = (source: Source): Source => keeping(scope, source, KEPT_SIZE * voxelCount(source.grid));
  return { ...prepared, whole: shared(whole), subject: shared(subject), trimmed: () => shared(trimmed()) };
}
