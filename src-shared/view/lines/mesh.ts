// The thesis's deformed mesh: φ⁻¹ applied to a square grid on the template. A point x of the reference lies on a moved
// grid line exactly when φ(x) lies on the straight one, so the lines are contours of φ. That needs no inverse, and in
// a volume it gives the true cut of the moved grid with the slice.
import type { Grid } from '../../../src-solver/image/grid.js';
import { type Vector, dot } from '../../../src-solver/image/matrix.js';
import { wholeNumberContours } from './contours.js';
import { pathData, simplify } from './paths.js';
import { type Raster, mapRaster } from '../sampling/raster.js';
import type { PointMap } from '../sampling/sampling.js';
import type { Scene } from '../scene/scene.js';
import { type PlanePoint, sliceOf } from '../slice.js';
import type { Shape } from '../view.js';

const MESH_COLOUR = '#1b1f27';
const MOST_NODES = 512;
/** How far a line may stray for the sake of fewer points, in nodes. */
const STRAY = { full: 0.03, draft: 0.06 };

/** The slice and a rim of one pixel, so that the lines run out past its edges. */
function withRim({ slice, width, height }: Raster): Raster {
  const [across, down] = [slice.widthMm / width, slice.heightMm / height];
  const corner = slice.corner.map((value, axis) => value - across * slice.right[axis] - down * slice.down[axis]);
  const [widthMm, heightMm] = [slice.widthMm + 2 * across, slice.heightMm + 2 * down];
  return { slice: { ...slice, corner, widthMm, heightMm }, width: width + 2, height: height + 2 };
}

/** A whole number of nearly square cells along each side of a box. */
export function cellCounts(lengthsMm: Vector, cellsAlongLongest: number): number[] {
  const cellMm = Math.max(...lengthsMm) / cellsAlongLongest;
  return lengthsMm.map((length) => Math.max(1, Math.round(length / cellMm)));
}

export function meshShapes(
  { raster: shown, settings: { meshCells }, maxPixels = Infinity }: Scene,
  map: PointMap,
  templateGrid: Grid,
): Shape[] {
  const { slice } = shown;
  const [width, height] = [shown.width, shown.height].map((pixels) =>
    Math.ceil(Math.min(pixels, MOST_NODES, maxPixels / 2)),
  );
  const nodes = withRim({ ...shown, width, height });
  const [across, down] = [slice.widthMm / width, slice.heightMm / height];
  const stray = STRAY[shown.draft ? 'draft' : 'full'] * Math.min(across, down);
  const square = sliceOf(templateGrid, slice.plane);
  const lengths = [square.widthMm, square.heightMm];
  const cells = cellCounts(lengths, meshCells);

  const mapped = mapRaster(nodes, map);
  const inner: PlanePoint[][] = [];
  const boundary: PlanePoint[][] = [];
  [square.right, square.down].forEach((direction, axis) => {
    const [a, b, c = 0] = direction;
    const [start, cellsPerMm] = [dot(direction, square.corner), cells[axis] / lengths[axis]];
    const values = new Float32Array(mapped.length / 3);
    for (let n = 0; n < values.length; n++)
      values[n] = (a * mapped[3 * n] + b * mapped[3 * n + 1] + c * mapped[3 * n + 2] - start) * cellsPerMm;
    for (const { level, points } of wholeNumberContours({ values, width: nodes.width, height: nodes.height })) {
      const line: PlanePoint[] = [];
      for (let at = 0; at < points.length; at += 2)
        line.push([(points[at] - 0.5) * across, (points[at + 1] - 0.5) * down]);
      (level === 0 || level === cells[axis] ? boundary : inner).push(simplify(line, stray));
    }
  });
  return [
    { role: 'mesh', path: pathData(slice, inner), colour: MESH_COLOUR, width: meshCells > 48 ? 0.4 : 0.6 },
    { role: 'boundary', path: pathData(slice, boundary), colour: MESH_COLOUR, width: 2.2 },
  ];
}
