// Guesses, from the names of several transforms, the order that their program meant.
import type { Source } from '../../src-shared/protocol/files.js';

const INVERSE_NAME = /Inverse(Warp|Composite)\./;

const collator = new Intl.Collator('en', { numeric: true });

/** ANTs numbers its files so that a point goes through the highest first. Its inverses are for the way back. */
export function inLikelyOrder<Item extends { source: Source }>(items: readonly Item[]): Item[] {
  const forward = items.filter(({ source }) => !INVERSE_NAME.test(source.name));
  return (forward.length > 0 ? forward : items).toSorted((a, b) => collator.compare(b.source.name, a.source.name));
}
