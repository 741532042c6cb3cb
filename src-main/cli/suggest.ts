const MOST_TYPOS = 2;

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, length) => length);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}

/** A sentence that offers the known word nearest to a mistyped one, if any is near. */
export function didYouMean(typed: string, known: readonly string[]): string | undefined {
  const distances = known.map((word) => editDistance(typed, word));
  const least = Math.min(...distances);
  return least <= MOST_TYPOS ? `Did you mean ${known[distances.indexOf(least)]}?` : undefined;
}
