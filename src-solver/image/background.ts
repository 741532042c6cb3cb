import { size3 } from './grid.js';
import type { Image } from './image.js';

const AIR_HU = -1000;
const SAMPLES_PER_SIDE = 64;

function spread(length: number): number[] {
  const count = Math.min(length, SAMPLES_PER_SIDE);
  return Array.from({ length: count }, (_, i) => Math.floor(((i + 0.5) * length) / count));
}

/** What surrounds the subject: the median of the image's border, and in CT nothing denser than air. */
export function backgroundValue({ grid, data, unit }: Image): number {
  const size = size3(grid);
  const strides = [1, size[0], size[0] * size[1]];
  const border: number[] = [];
  for (let axis = 0; axis < 3; axis++) {
    if (size[axis] === 1) continue;
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    const along = spread(size[u]);
    for (const j of spread(size[v])) {
      for (const i of along) {
        const at = i * strides[u] + j * strides[v];
        border.push(data[at], data[at + (size[axis] - 1) * strides[axis]]);
      }
    }
  }
  const sorted = new Float32Array(border.filter(Number.isFinite)).sort();
  const median = sorted[sorted.length >> 1] ?? 0;
  return unit === 'HU' ? Math.min(median, AIR_HU) : median;
}
