import type { FigureCalls } from '../../../src-shared/protocol/views.js';
import { writeAtomically } from '../../io/files/atomic.js';
import { withImages } from '../annotations.js';
import { finishCheck } from '../check-run.js';
import type { Handlers } from '../context.js';
import { checkpointFor } from '../../runtime/monitor.js';
import { imageIdsOf } from '../store.js';

export const handlers: Handlers<FigureCalls> = {
  async exportView({ subject, spec, annotations, format, target }, { store, destinationOf }) {
    const study = store.study(subject);
    const drawn = withImages(store, study, annotations);
    const { viewPng, viewSvg } = await import('../../figures/view-files.js');
    await writeAtomically(destinationOf(target), await (format === 'svg' ? viewSvg : viewPng)(study, spec, drawn));
  },

  async exportMorph({ subject, spec, annotations, format, target }, { store, signal, destinationOf }) {
    const study = store.study(subject);
    const drawn = withImages(store, study, annotations);
    const { morphAnimation } = await import('../../figures/animation.js');
    await writeAtomically(
      destinationOf(target),
      await morphAnimation(study, spec, format, { checkpoint: checkpointFor(signal) }, drawn),
    );
  },

  async exportReport({ run, regions, landmarks, labels = {}, target }, { store, signal, destinationOf }) {
    await finishCheck(store, run, signal);
    const [template, reference] = imageIdsOf(store.run(run).info).map((id) => store.image(id).record);
    const study = store.registeredStudy(run);
    const labelImages = {
      template: labels.template ? store.overlay(labels.template, study.template) : undefined,
      reference: labels.reference ? store.overlay(labels.reference, study.reference) : undefined,
    };
    const guided = Boolean(store.run(run).info.inputs.landmarks?.length);
    const { reportHtml } = await import('../../figures/report.js');
    const html = await reportHtml(study, {
      inputs: { template, reference, transforms: store.run(run).info.transforms },
      regions,
      landmarks,
      guided,
      labels: labelImages,
    });
    await writeAtomically(destinationOf(target), html);
  },
};
