import { setImmediate } from 'node:timers/promises';
import { sampleAnnotated } from '../../../src-shared/annotations/annotate.js';
import { muHistogram } from '../../../src-shared/measure/histogram.js';
import { labelTable } from '../../../src-shared/measure/labels.js';
import { landmarkErrors } from '../../../src-shared/measure/landmarks.js';
import { diceOverlap } from '../../../src-shared/measure/overlap.js';
import { probe } from '../../../src-shared/measure/probe.js';
import { measureProfile } from '../../../src-shared/measure/profile.js';
import { measureRegion } from '../../../src-shared/measure/region.js';
import type { Subject, ViewCalls, ViewRequest } from '../../../src-shared/protocol/views.js';
import { paintView } from '../../../src-shared/view/drawing/paint.js';
import type { SampledView } from '../../../src-shared/view/sampled-view.js';
import type { Study } from '../../../src-shared/view/study.js';
import { CancelledError } from '../../../src-solver/support/errors.js';
import { withImages } from '../annotations.js';
import type { Context, Handlers } from '../context.js';
import type { Store } from '../store.js';

/** Lets waiting messages in before the work starts, so that a request that is stale by now is dropped. */
function about<Input extends { subject: Subject }, Output>(
  work: (study: Study, input: Input, store: Store) => Output,
): (input: Input, context: Context) => Promise<Output> {
  return async (input, { store, signal }) => {
    const study = store.study(input.subject);
    await setImmediate();
    if (signal.aborted) throw new CancelledError();
    return work(study, input, store);
  };
}

function sampled(study: Study, { spec, annotations }: ViewRequest, store: Store): SampledView {
  return sampleAnnotated(study, spec, withImages(store, study, annotations));
}

export const handlers: Handlers<ViewCalls> = {
  sampleView: about(sampled),
  renderView: about((study, request, store) => paintView(sampled(study, request, store), request.spec)),
  probe: about((study, { space, point }) => probe(study, space, point)),
  measureRegion: about((study, { region }) => measureRegion(study, region)),
  measureProfile: about((study, { line }) => measureProfile(study, line)),
  muHistogram: about((study, { weighting }) => muHistogram(study, weighting)),
  labelTable: about((study, { labels, space }, store) => labelTable(study, store.overlay(labels, study[space]), space)),
  diceOverlap: about((study, { templateLabels, referenceLabels }, store) =>
    diceOverlap(study, store.overlay(templateLabels, study.template), store.overlay(referenceLabels, study.reference)),
  ),
  landmarkErrors: about((study, { pairs }) => landmarkErrors(study, pairs)),
};
