import type { PlanePoint } from '../view/slice.js';

const LINES_PER_ROW = 8;

/** The x at which a polygon's edges cross a horizontal line, in order. */
function crossings(polygon: readonly PlanePoint[], y: number): number[] {
  const found: number[] = [];
  polygon.forEach(([x0, y0], at) => {
    const [x1, y1] = polygon[(at + 1) % polygon.length];
    if (y0 <= y !== y1 <= y) found.push(x0 + ((y - y0) / (y1 - y0)) * (x1 - x0));
  });
  return found.sort((a, b) => a - b);
}

/** Cuts a row of pixels into bands in which no edge begins or ends, so that each band's middle gives its exact area. */
function bandEdges(polygon: readonly PlanePoint[], row: number): number[] {
  const even = Array.from({ length: LINES_PER_ROW + 1 }, (_, line) => row + line / LINES_PER_ROW);
  const atVertices = polygon.map(([, y]) => y).filter((y) => y > row && y < row + 1);
  return [...even, ...atVertices].sort((a, b) => a - b);
}

/** Visits each pixel that a polygon covers, by the even-odd rule. Pixel (0, 0) is the square from (0, 0) to (1, 1). */
export function forEachCoveredPixel(
  polygon: readonly PlanePoint[],
  [columns, rows]: readonly [number, number],
  visit: (column: number, row: number, share: number) => void,
): void {
  const heights = polygon.map(([, y]) => y);
  const [top, bottom] = [Math.max(0, Math.floor(Math.min(...heights))), Math.min(rows, Math.max(...heights))];
  const shares = new Float64Array(columns);
  for (let row = top; row < bottom; row++) {
    shares.fill(0);
    const edges = bandEdges(polygon, row);
    for (let band = 1; band < edges.length; band++) {
      const xs = crossings(polygon, (edges[band - 1] + edges[band]) / 2);
      for (let span = 1; span < xs.length; span += 2) {
        const [left, right] = [Math.max(0, xs[span - 1]), Math.min(columns, xs[span])];
        for (let column = Math.floor(left); column < right; column++)
          shares[column] += (edges[band] - edges[band - 1]) * (Math.min(right, column + 1) - Math.max(left, column));
      }
    }
    shares.forEach((share, column) => share > 1e-9 && visit(column, row, share));
  }
}
