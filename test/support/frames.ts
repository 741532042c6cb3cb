// Series and stacks in memory, and how far their maps are from the truth.
import { applyAffine, subtract } from '../../src-solver/image/matrix.js';
import { resolveOptions } from '../../src-solver/methods/schema.js';
import { fieldsInMemory } from '../../src-solver/workflows/series/aligned-series.js';
import { trackPoints } from '../../src-solver/workflows/series/tracks.js';

/** Spread over the head of the samples. */
const MARKS = [
  [-45, -55],
  [45, -55],
  [-45, 55],
  [45, 55],
];

export function sourceOf(frames) {
  return {
    name: 'frames.tif',
    count: frames.length,
    gridOf: (frame) => frames[frame].grid,
    read: async (frame) => ({ image: frames[frame], channels: [frames[frame]] }),
  };
}

export async function runOn(workflow, frames, { to, leftOut, monitor, ...options } = {}) {
  const fields = fieldsInMemory();
  const settings = { options: resolveOptions({ method: 'rigid', ...options }), to, leftOut, fields };
  return { series: await workflow(sourceOf(frames), settings, monitor), fields };
}

/** For each frame, the furthest that a mark which is followed from frame `from` lands from where it should. */
export async function trackErrors({ series, fields }, truth, from = 0) {
  const marksIn = (frame) => MARKS.map((mark) => applyAffine(truth[frame], mark));
  const tracks = await trackPoints(series, fields, marksIn(from), from);
  return tracks.map((found, frame) =>
    Math.max(...found.map((point, row) => Math.hypot(...subtract(point, marksIn(frame)[row])))),
  );
}

export function flagsOf({ series }) {
  return Object.fromEntries(series.frames.flatMap(({ flag }, frame) => (flag ? [[frame, flag]] : [])));
}

export function withValues(image, valueAt) {
  return { ...image, data: image.data.map(valueAt) };
}
