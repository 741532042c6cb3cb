// An outline and diagonal lines over the places where a map is in doubt.
import { DOUBTFUL } from '../../../src-solver/doubt/description.js';
import { wholeNumberContours } from './contours.js';
import { pathData } from './paths.js';
import { sampleRaster } from '../sampling/raster.js';
import { linearSampler } from '../sampling/sampling.js';
import type { Drawing, Scene } from '../scene/scene.js';
import type { PlanePoint } from '../slice.js';
import { followsMass } from '../summary.js';

/** Violet, which neither μ nor the arrows use, and which shows on white and on black. */
const COLOUR = '#b44dff';
/** Thin and faint, so that what lies under it can still be read. */
const LINE = { colour: COLOUR, width: 0.9, opacity: 0.65 };
/** The slice is sampled in so many square cells along its longer side, and every few diagonals of them carry a line. */
const [CELLS, PITCH] = [256, 14];
/** Fewer cells, with the lines as far apart. */
const DRAFT = [110, 6];

function hatchLines({ study: { registration }, settings, raster: { slice, draft } }: Scene): PlanePoint[][] {
  const doubt = registration && (settings.showDoubt ?? !followsMass(registration.report)) && registration.doubt?.();
  if (!doubt) return [];
  const [cells, pitch] = draft ? DRAFT : [CELLS, PITCH];
  const cellMm = Math.max(slice.widthMm, slice.heightMm) / cells;
  const [width, height] = [slice.widthMm, slice.heightMm].map((length) => Math.max(1, Math.round(length / cellMm)));
  const values = sampleRaster({ slice, width, height }, linearSampler(doubt));
  const lines = wholeNumberContours({ values: values.map((value) => value + 1 - DOUBTFUL), width, height }).map(
    ({ points }) =>
      Array.from({ length: points.length / 2 }, (_, at): PlanePoint => [
        ((points[2 * at] + 0.5) * slice.widthMm) / width,
        ((points[2 * at + 1] + 0.5) * slice.heightMm) / height,
      ]),
  );
  for (let diagonal = 0; diagonal < width + height; diagonal += pitch) {
    const corner = (x: number): PlanePoint => [
      (x * slice.widthMm) / width,
      ((diagonal + 1 - x) * slice.heightMm) / height,
    ];
    const end = Math.min(width, diagonal + 1);
    let start: number | undefined;
    for (let x = Math.max(0, diagonal - height + 1); x <= end; x++) {
      if (x < end && values[(diagonal - x) * width + x] >= DOUBTFUL) start ??= x;
      else if (start !== undefined) {
        lines.push([corner(start), corner(x)]);
        start = undefined;
      }
    }
  }
  return lines;
}

/** The hatching goes under the drawing's own lines. */
export function hatched(scene: Scene, drawing: Drawing): Drawing {
  const lines = hatchLines(scene);
  if (lines.length === 0) return drawing;
  const { shapes = [], legend } = drawing;
  return {
    ...drawing,
    shapes: [{ role: 'doubt', path: pathData(scene.raster.slice, lines), ...LINE }, ...shapes],
    legend: { ...legend, keys: [...legend.keys, { colour: COLOUR, label: 'In doubt (hatched)' }] },
  };
}
