import type { PlanePoint } from '../../src-shared/view/slice.js';
import type { Layer, RenderedView } from '../../src-shared/view/view.js';

export function pixelAt({ rgba, width }: Layer, column: number, row: number): number[] {
  const at = 4 * (row * width + column);
  return [...rgba.subarray(at, at + 3)];
}

export function linesOf(view: RenderedView, role: string): PlanePoint[][] {
  const { path } = view.shapes.find((shape) => shape.role === role);
  const lines = path.split('M').slice(1);
  return lines.map((line) => line.split('L').map((point) => point.split(' ').map(Number)));
}

/** The shafts, without the heads. */
export function arrowsOf(view: RenderedView, role: string = 'arrows') {
  return linesOf(view, role)
    .filter((line) => line.length === 2)
    .map(([tail, head]) => ({ head, vector: [head[0] - tail[0], head[1] - tail[1]] }));
}
