// Mends what a sensor or an editor left in an image. It stays put while the subject moves, so it would hold the map still.
import { type Grid, size3 } from '../../image/grid.js';

/** A hot voxel stands out by this share of the image's range, and by this many times the spread of its neighbours. */
const HOT = { ofRange: 0.25, ofSpread: 6 };

/**
 * Gives each lone voxel that is far brighter or darker than its neighbours in the slice their median. One neighbour may
 * be hot too. The finest detail that optics can draw has a skirt, and is kept.
 */
export function removeHotVoxels(values: Float32Array, grid: Grid, range: number): void {
  const [width, height, depth] = size3(grid);
  if (width < 3 || height < 3) return;
  const least = HOT.ofRange * range;
  const around = new Float32Array(8);
  for (let row = 0; row < height * depth; row++) {
    // At the border, the neighbours are mirrored.
    const [up, down] = [row % height > 0 ? -width : width, row % height < height - 1 ? width : -width];
    for (let x = 0, at = row * width; x < width; x++, at++) {
      const value = values[at];
      const left = x > 0 ? at - 1 : at + 1;
      const right = x < width - 1 ? at + 1 : at - 1;
      if (!(Math.abs(2 * value - values[left] - values[right]) > least)) continue;
      if (!(Math.abs(2 * value - values[at + up] - values[at + down]) > least)) continue;
      const neighbours = [left, right, at + up, at + down, left + up, left + down, right + up, right + down];
      for (let k = 0; k < around.length; k++) around[k] = values[neighbours[k]];
      around.sort();
      const excess = Math.max(value - around[6], around[1] - value);
      if (excess > least && excess > HOT.ofSpread * (around[6] - around[1])) values[at] = around[4];
    }
  }
}

/** Gives each unknown voxel the value of a nearest known one, so that a blur draws no edge round it. */
export function fillUnknown(values: Float32Array, grid: Grid, unknown: Uint8Array): void {
  const [width, height, depth] = size3(grid);
  const [plane, count] = [width * height, width * height * depth];
  const steps = new Uint16Array(count);
  for (let at = 0; at < count; at++) if (unknown[at]) steps[at] = 0xfffe;
  const take = (at: number, from: number): void => {
    if (steps[from] + 1 >= steps[at]) return;
    steps[at] = steps[from] + 1;
    values[at] = values[from];
  };
  // Two sweeps in opposite directions find the city-block distance exactly.
  for (const sign of [1, -1]) {
    for (let line = 0; line < height * depth; line++) {
      const start = sign > 0 ? line * width : count - 1 - line * width;
      for (let x = 0, at = start; x < width; x++, at += sign) {
        if (steps[at] === 0) continue;
        if (x > 0) take(at, at - sign);
        if (line % height > 0) take(at, at - sign * width);
        if (line >= height) take(at, at - sign * plane);
      }
    }
  }
}
