import type { Source } from '../../src-shared/protocol/files.js';

const COMPANION = /\.(img|z?raw|json|bval|bvec)(\.gz)?$/i;

/** Of files that make one image, the one that it is opened by: not a header's data, and not a sidecar. */
export function mainFileOf(sources: readonly Source[]): Source | undefined {
  return sources.find(({ name }) => !COMPANION.test(name)) ?? sources.at(0);
}
