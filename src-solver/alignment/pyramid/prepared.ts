// What alignment needs of one image, whatever the other is: its scaled values, its subject, and the levels of both.
import { voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import type { Scope } from '../../kernels/memory.js';
import { lazy } from '../../support/lazy.js';
import { type Source, createSource } from './source.js';
import { cropToSubject, trimBlank } from './subject.js';

/** The levels that are kept of a source may hold this many times its voxels, which is two whole pyramids or more. */
const KEPT_SIZE = 3;

/** It lies in kernel memory, and lasts as long as the scope that it was made in. */
export interface PreparedImage {
  image: Image;
  mask?: Image;
  whole: Source;
  /** Cut down to what the image shows. */
  subject: Source;
  /** Without its blank margins. Made at first use. */
  trimmed(): Source;
}

export function prepareImage(scope: Scope, image: Image, mask: Image | undefined, role: string): PreparedImage {
  const whole = createSource(scope, image, mask, role);
  return { image, mask, whole, subject: cropToSubject(scope, whole), trimmed: lazy(() => trimBlank(scope, whole)) };
}

/** For a reference that many templates are aligned with. Each level of its pyramid is then made only once. */
export function prepareReference(scope: Scope, image: Image, mask?: Image): PreparedImage {
  const prepared = prepareImage(scope, image, mask, 'reference');
  const keeping = (source: Source): Source => {
    source.kept ??= { scope, levels: new Map(), room: KEPT_SIZE * voxelCount(source.grid) };
    return source;
  };
  const { whole, subject, trimmed } = prepared;
  return { ...prepared, whole: keeping(whole), subject: keeping(subject), trimmed: () => keeping(trimmed()) };
}
