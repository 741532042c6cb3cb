import { normalSource } from '../../../../bench/random.js';

/** A store in memory, of one row for each scan. */
export function rowsOf(rows) {
  const read = (row, from, into) => into.set(rows[row].slice(from, from + into.length));
  return { subjects: rows.length, length: rows[0].length, read };
}

/** The scans of subjects who have so many each, numbered in order. */
export function subjectsWith(counts) {
  let next = 0;
  return counts.map((count) => Array.from({ length: count }, () => next++));
}

export function singles(count) {
  return subjectsWith(Array(count).fill(1));
}

/** Calls `valueAt` with standard normal noise of the scan, two such of its subject, and the scan's number. */
export function simulate(seed, subjects, voxels, valueAt) {
  const normal = normalSource(seed);
  return subjects.flatMap((scans) => {
    const own = Array.from({ length: voxels }, () => [normal(), normal()]);
    return scans.map((scan) => Float32Array.from(own, (pair, voxel) => valueAt(normal(), pair, scan, voxel)));
  });
}
