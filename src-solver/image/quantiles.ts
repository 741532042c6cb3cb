const BINS = 1 << 16;

/** A float's bits, changed so that they sort as the floats do. */
function sortKey(bits: number): number {
  return bits ^ ((bits >> 31) | 0x80000000);
}

/** The bin that holds a rank, and the rank within it. */
function locate(counts: Int32Array, rank: number): [number, number] {
  let bin = 0;
  while (rank >= counts[bin]) rank -= counts[bin++];
  return [bin, rank];
}

/** The value that this share of the values lie below: exact, in two passes, and the same in any order of storage. */
export function quantile(values: Float32Array, share: number): number {
  const rank = Math.round(share * (values.length - 1));
  if (values.length < BINS / 16) return values.toSorted()[rank];
  const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
  const counts = new Int32Array(BINS);
  for (let index = 0; index < bits.length; index++) counts[sortKey(bits[index]) >>> 16]++;
  const [high, within] = locate(counts, rank);
  counts.fill(0);
  for (let index = 0; index < bits.length; index++) {
    const key = sortKey(bits[index]);
    if (key >>> 16 === high) counts[key & 0xffff]++;
  }
  const key = (high << 16) | locate(counts, within)[0];
  return new Float32Array(Int32Array.of(key < 0 ? key ^ 0x80000000 : ~key).buffer)[0];
}
