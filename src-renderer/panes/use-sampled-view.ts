// The slices that a pane holds: the one on show, those that scrolling is about to reach, and those just passed.
import { useEffect, useState, useSyncExternalStore } from 'react';
import type { ViewRequest } from '../../src-shared/protocol/views.js';
import type { SampledView } from '../../src-shared/view/sampled-view.js';
import { moveToSlice, sliceOf } from '../../src-shared/view/slice.js';
import type { ViewKind } from '../../src-shared/view/view.js';
import type { Grid } from '../../src-solver/image/grid.js';
import { HeldAnswers, type Question } from '../engine/held-answers.js';
import { type Answer, useRestarts } from '../engine/use-engine.js';
import { host } from '../host/host.js';
import { messageOf } from '../state/notice-store.js';
import { useScrolling } from './use-scrolling.js';

/** For each pane: some dozens of slices. The volumes themselves would add 630 MB for a pair of clinical CTs. */
const HELD_BYTES = 6e6;
/** A sixth of a second of the fastest wheel. */
const SLICES_AHEAD = 10;
/** While slices go by, they have at most so many pixels along a side, and coarser lines. */
const DRAFT_PIXELS = 200;
/** These show only the map, which is smooth, so they lose nothing by having fewer. */
const SMOOTH_PIXELS: Partial<Record<ViewKind, number>> = { mesh: 110, mu: 110, magnitude: 110 };

function bytesOf({ quantities, gainAndLoss, shapes }: SampledView): number {
  const planes = gainAndLoss ? [...quantities, gainAndLoss] : quantities;
  return (
    planes.reduce((sum, { values }) => sum + values.byteLength, 0) +
    shapes.reduce((sum, { path }) => sum + path.length, 0)
  );
}

export interface PaneAnswer<View> extends Answer<View> {
  /** A picture may then be `pending` without anybody waiting for it. */
  isScrolling?: boolean;
}

/** `grid` is the one that the view is sliced on. */
export function useSampledView(request: ViewRequest | undefined, grid: Grid | undefined): PaneAnswer<SampledView> {
  const [held] = useState(() => new HeldAnswers(bytesOf, HELD_BYTES));
  const slice = request && grid && sliceOf(grid, request.spec.plane, request.spec.through);
  const { isScrolling, stride } = useScrolling(slice?.index ?? 0);
  const draft = request && isScrolling && { draft: true, maxPixels: SMOOTH_PIXELS[request.spec.kind] ?? DRAFT_PIXELS };
  const stack = request && { ...request, spec: { ...request.spec, through: undefined, ...draft } };
  const stackKey = JSON.stringify([stack, useRestarts()]);

  const questions: Question<SampledView>[] = [];
  for (let ahead = 0; stack && slice && ahead <= (stride === 0 ? 0 : SLICES_AHEAD); ahead++) {
    const index = slice.index + ahead * stride;
    if (index < 0 || index >= slice.count) break;
    const ask = (): Promise<SampledView> =>
      host.call('sampleView', { ...stack, spec: { ...stack.spec, through: moveToSlice(slice, slice.corner, index) } });
    questions.push({ key: `${index} ${stackKey}`, ask });
  }
  useEffect(() => held.want(questions));
  useEffect(() => () => held.want([]), [held]);

  const key = questions.at(0)?.key;
  const answer = useSyncExternalStore(held.subscribe, () => (key === undefined ? undefined : held.answerTo(key)));
  const error = answer && answer.key === key && !answer.value ? messageOf(answer.error) : undefined;
  return { value: answer?.value, error, pending: answer?.key !== key || isScrolling, isScrolling };
}
