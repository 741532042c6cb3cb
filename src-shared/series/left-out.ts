// Frames that the user leaves out, or takes back in, after they were aligned.
import { type AlignedSeries, withFrameLeftOut } from '../../src-solver/workflows/series/aligned-series.js';

export function withLeftOut(series: AlignedSeries, leftOut: readonly number[]): AlignedSeries {
  return leftOut.filter((frame) => frame in series.frames).reduce(withFrameLeftOut, series);
}

/** Whether the maps of the other frames depend on this one. */
function hadSay({ along, to, options, referenceFrames }: AlignedSeries, frame: number): boolean {
  return along === 'sections' || to === 'previous' || options.method === 'transport' || referenceFrames.includes(frame);
}

/** The frames for which only another alignment gives what is now asked. */
export function outOfStep(series: AlignedSeries, leftOut: readonly number[]): number[] {
  return series.frames.flatMap(({ flag }, frame) => {
    const isOutOfStep = leftOut.includes(frame) ? flag !== 'left-out' && hadSay(series, frame) : flag === 'left-out';
    return isOutOfStep ? [frame] : [];
  });
}
