const BINS = 1 << 16;

/** A float's bits, changed so that they sort as the floats do. */
function sortKey(bits: number): number {
  return bits ^ ((bits >> 31) | 0x80000000);
}

function floatBits(key: number): number {
  return key < 0 ? key ^ 0x80000000 : ~key;
}

/** The bin that holds a rank, and the rank within it. */
function locate(counts: Int32Array, rank: number): [number, number] {
  let bin = 0;
  while (rank >= counts[bin]) rank -= counts[bin++];
  return [bin, rank];
}

/** Counts the keys by their high half. */
function countHigh(bits: Int32Array): Int32Array {
  const counts = new Int32Array(BINS);
  for (let index = 0; index < bits.length; index++) counts[sortKey(bits[index]) >>> 16]++;
  return counts;
}

/** Counts the keys that have this high half by their low half. */
function countLow(bits: Int32Array, high: number): Int32Array {
  const counts = new Int32Array(BINS);
  const wanted = floatBits(high << 16) >> 16;
  for (let index = 0; index < bits.length; index++) {
    if (bits[index] >> 16 === wanted) counts[sortKey(bits[index]) & 0xffff]++;
  }
  return counts;
}

/** The values that these shares of the values lie below: exact, and so the same in any order of storage. */
export function quantiles(values: Float32Array, shares: number[]): number[] {
  const ranks = shares.map((share) => Math.round(share * (values.length - 1)));
  if (values.length < BINS / 16) {
    const sorted = values.toSorted();
    return ranks.map((rank) => sorted[rank]);
  }
  const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
  const counts = countHigh(bits);
  return ranks.map((rank) => {
    const [high, within] = locate(counts, rank);
    const [low] = locate(countLow(bits, high), within);
    return new Float32Array(Int32Array.of(floatBits((high << 16) | low)).buffer)[0];
  });
}

export function quantile(values: Float32Array, share: number): number {
  return quantiles(values, [share])[0];
}
