/** Benjamini and Hochberg's adjusted p: for each test, the lowest false discovery rate at which it is a finding. */
export function falseDiscoveryRates(p: Float32Array): Float32Array {
  const sorted = p.toSorted();
  const rates = new Map<number, number>();
  for (let rank = sorted.length, least = 1; rank > 0; rank--) {
    least = Math.min(least, (sorted[rank - 1] * sorted.length) / rank);
    rates.set(sorted[rank - 1], least);
  }
  return p.map((value) => rates.get(value)!);
}
