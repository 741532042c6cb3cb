// A scan that was resampled has empty wedges along its faces, where the subject had left the field of view.
import { product } from '../../image/matrix.js';
import type { Scans } from './scans.js';

/** In units of typical density: below the first a voxel is empty, and above the second it is tissue. */
const [EMPTY, TISSUE] = [0.1, 0.25];
/** In voxels, and as a share of the line: the deepest that a wedge reaches. */
const DEEPEST = { voxels: 6, share: 0.2 };
/** So many voxels behind a wedge are blended with it. */
const BLENDED = 2;

/** Stops searching where, from a face inwards, one scan is empty and then joins the other's tissue. */
export function leaveOutWedges({ grid: { size }, before, after, searched }: Scans): void {
  const cut: number[] = [];
  function follow(first: number, step: number, deepest: number): void {
    let depth = deepest;
    const isLacking = (at: number): boolean =>
      Math.min(before[at], after[at]) < EMPTY && Math.max(before[at], after[at]) > TISSUE;
    while (depth > 0 && !isLacking(first + (depth - 1) * step)) depth--;
    const [last, behind] = [first + (depth - 1) * step, first + (depth + 1) * step];
    if (depth === 0 || Math.min(before[behind], after[behind]) < TISSUE) return;
    const emptier = before[last] < after[last] ? before : after;
    for (let k = 0; k < depth; k++) if (emptier[first + k * step] >= EMPTY && searched[first + k * step]) return;
    for (let k = 0; k < depth + BLENDED; k++) cut.push(first + k * step);
  }
  for (const [axis, length] of size.entries()) {
    const [stride, deepest] = [
      product(size.slice(0, axis)),
      Math.min(DEEPEST.voxels, Math.floor(DEEPEST.share * length)),
    ];
    for (let block = 0; block < searched.length; block += stride * length) {
      for (let first = block; first < block + stride; first++) {
        follow(first, stride, deepest);
        follow(first + (length - 1) * stride, -stride, deepest);
      }
    }
  }
  for (const at of cut) searched[at] = 0;
}
