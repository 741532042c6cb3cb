// What follows from a revision of the document.
import type { Revision } from './history.js';
import { type Holdings, fingerprintOf, firstValue } from './part.js';

export function isSameRevision(first: Revision, second: Revision): boolean {
  return first.parts.every(({ fingerprint }, at) => fingerprint === second.parts[at].fingerprint);
}

export function hasWork({ parts }: Revision): boolean {
  return parts.some(({ part, value, fingerprint }) =>
    part.isWork ? part.isWork(value) : fingerprint !== fingerprintOf(part, firstValue(part)),
  );
}

export function holdingsOf(revisions: readonly Revision[]): Record<keyof Holdings, Set<string>> {
  const states = new Set(revisions.flatMap(({ parts }) => parts));
  const held = [...states].flatMap(({ part, value }) => part.holds?.(value) ?? []);
  return {
    images: new Set(held.flatMap(({ images = [] }) => images)),
    runs: new Set(held.flatMap(({ runs = [] }) => runs)),
  };
}
