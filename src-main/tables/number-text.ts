// Fields as text, which can be longer than the longest string.
import type { Encoded } from '../io/stored/stored-image.js';

const ITEMS_PER_CHUNK = 65_536;

/** Six decimals are finer than a float resolves at the size of a displacement, and far shorter than its full spelling. */
export function shortFloat(value: number): string {
  return String(Math.round(value * 1e6) / 1e6);
}

export function inChunks(count: number, textOf: (item: number) => string): Encoded {
  const chunks: Encoded = [];
  for (let first = 0; first < count; first += ITEMS_PER_CHUNK) {
    let text = '';
    for (let item = first; item < Math.min(count, first + ITEMS_PER_CHUNK); item++) text += textOf(item);
    chunks.push(Buffer.from(text));
  }
  return chunks;
}
