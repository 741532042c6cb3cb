// What the engine knows of the document's series.
import { useMemo } from 'react';
import type { FramesInfo, SeriesResult, SeriesView } from '../../src-shared/protocol/series.js';
import { withLeftOut } from '../../src-shared/series/left-out.js';
import { finestPlane, sliceOf } from '../../src-shared/view/slice.js';
import type { AlignedSeries } from '../../src-solver/workflows/series/aligned-series.js';
import { useEngine } from '../engine/use-engine.js';
import { usePlayer, useSeries } from '../state/series-store.js';

export interface Shown {
  info: FramesInfo;
  view: SeriesView;
  /** How many slices the view's plane has. */
  slices: number;
  /** As it was aligned. */
  result?: SeriesResult;
  /** With the frames that have been left out since. */
  series?: AlignedSeries;
}

export function useShown(): { shown?: Shown; error?: string } {
  const input = useSeries((state) => state.input);
  const maps = useSeries((state) => state.maps);
  const leftOut = useSeries((state) => state.leftOut);
  const chosenPlane = usePlayer((state) => state.plane);
  const chosenIndex = usePlayer((state) => state.index);
  const described = useEngine('describeFrames', input);
  const aligned = useEngine('seriesResult', input && maps && { input, maps });
  // An answer that is pending is about other frames, or other maps.
  const info = described.pending ? undefined : described.value;
  const result = aligned.pending ? undefined : aligned.value;
  const series = useMemo(() => result && withLeftOut(result.series, leftOut), [result, leftOut]);
  const error = described.error ?? aligned.error;
  if (!input || !info) return { error };
  const plane = chosenPlane ?? finestPlane(info.grid);
  const middle = sliceOf(info.grid, plane);
  const view = { input, maps: aligned.error ? undefined : maps, plane, index: chosenIndex ?? middle.index };
  return { shown: { info, view, slices: middle.count, result, series }, error };
}
