// The volumes of a cohort's labels, and labels for a new image.
import { randomUUID } from 'node:crypto';
import { labelledView, shareView } from '../../../src-shared/cohort/views.js';
import type { SubjectVolumes } from '../../../src-shared/protocol/atlas.js';
import type { LabellingCalls } from '../../../src-shared/protocol/labelling.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { type Labelled, labelImage, writeLabelled } from '../../atlas/run-label.js';
import { volumeRows } from '../../batch/volumes.js';
import { readSummary } from '../../results/summary.js';
import { inTurn } from '../../runtime/in-turn.js';
import { checkpointFor } from '../../runtime/monitor.js';
import { HeldCohort } from '../cohort/held-cohort.js';
import { executorFor } from '../cohort/run-cohort.js';
import { pairOf } from '../cohort/subjects.js';
import type { Handlers } from '../context.js';

/** Only the latest is kept. */
let latest: (Labelled & { id: string }) | undefined;

function labelledBy(id: string): Labelled {
  if (latest?.id !== id) throw new InputError('These labels are no longer there. Label the image again.');
  return latest;
}

export const handlers: Handlers<LabellingCalls> = {
  async cohortVolumes({ folder, ids }, { destinationOf }) {
    const [cohort, subjects] = [new HeldCohort(destinationOf(folder)), [] as SubjectVolumes[]];
    for (const id of ids) subjects.push({ id, rows: volumeRows(await readSummary(cohort.resultFolder(id))) });
    return subjects.filter(({ rows }) => rows.length > 0);
  },

  labelImage: ({ source, atlases, options }, context) =>
    inTurn(async () => {
      const { signal, emit } = context;
      const job = {
        image: { path: context.pathOf(source) },
        atlases: atlases.map((subject) => pairOf(subject, undefined, context)),
        options: resolveOptions({ ...options, method: 'anatomical' }),
        executor: executorFor(atlases, context),
        signal,
      };
      const labelled = await labelImage(job, await context.scratchFolder(), {
        checkpoint: checkpointFor(signal),
        onProgress: ({ stage, fraction }) => emit({ stage, fraction }),
      });
      latest = { ...labelled, id: randomUUID() };
      return { id: latest.id, name: source.name, report: latest.report };
    }),

  renderLabelled({ id, kind, ...choice }) {
    const { image, labels, confidence } = labelledBy(id);
    return kind === 'labels'
      ? labelledView('Labels', image, labels, choice)
      : shareView('Confidence', confidence, choice);
  },

  async exportLabelled({ id, target }, { destinationOf }) {
    await writeLabelled(labelledBy(id), { out: destinationOf(target) });
  },
};
