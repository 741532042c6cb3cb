import { annotate } from '../../../src-shared/annotations/annotate.js';
import type { AdaptiveMeshRequest, MeshCalls } from '../../../src-shared/protocol/views.js';
import type { RenderedView } from '../../../src-shared/view/view.js';
import { writeAtomically } from '../../io/files/atomic.js';
import { withImages } from '../annotations.js';
import type { Handlers } from '../context.js';
import type { Store } from '../store.js';
import { checkpointFor } from '../../runtime/monitor.js';

function annotator(store: Store, over: AdaptiveMeshRequest['over']): (view: RenderedView) => RenderedView {
  if (!over) return (view) => view;
  const study = store.study(over.subject);
  const annotations = withImages(store, study, over.annotations);
  return (view) => annotate(study, { ...view, space: over.space }, annotations);
}

export const handlers: Handlers<MeshCalls> = {
  async renderAdaptiveMesh({ image: id, over, ...request }, { store, signal }) {
    const [{ image }, annotated] = [store.image(id), annotator(store, over)];
    const { adaptiveMeshView } = await import('../../mesh/mesh-view.js');
    return annotated(await adaptiveMeshView(image, request, { checkpoint: checkpointFor(signal) }));
  },

  async exportAdaptiveMesh({ image: id, over, format, target, ...request }, { store, signal, destinationOf }) {
    const [{ image }, annotated] = [store.image(id), annotator(store, over)];
    const { adaptiveMeshFile } = await import('../../mesh/mesh-file.js');
    const contents = await adaptiveMeshFile(image, request, format, { checkpoint: checkpointFor(signal) }, annotated);
    await writeAtomically(destinationOf(target), contents);
  },
};
