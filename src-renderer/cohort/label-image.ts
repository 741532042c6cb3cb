// Labels a new image from the cohort's labelled subjects.
import { type StoreApi, type UseBoundStore, create } from 'zustand';
import type { LabelledImage } from '../../src-shared/protocol/atlas.js';
import type { CohortSubject } from '../../src-shared/protocol/cohort.js';
import type { Source } from '../../src-shared/protocol/files.js';
import { InputError } from '../../src-solver/support/errors.js';
import { saveAs } from '../export/save-file.js';
import { host } from '../host/host.js';
import { type Cohort, type Running, useCohort } from '../state/cohort-store.js';
import { isCancellation, messageOf } from '../state/notice-store.js';

interface Labelling {
  running?: Omit<Running, 'detail'>;
  labelled?: LabelledImage;
  /** The subjects that it was labelled from. */
  from?: string;
  refusal?: string;
}

export const useLabelling: UseBoundStore<StoreApi<Labelling>> = create<Labelling>(() => ({}));

export function labelledSubjects({ subjects }: Pick<Cohort, 'subjects'>): CohortSubject[] {
  return subjects.filter(({ files }) => files.template && files.templateLabels);
}

/** It changes if the atlases do. */
export function keyOf(atlases: readonly CohortSubject[]): string {
  return JSON.stringify(atlases.map(({ id, files }) => [id, files.template?.ticket, files.templateLabels?.ticket]));
}

export async function labelImage(arrival: Promise<Source[]>): Promise<void> {
  const sources = await arrival;
  if (sources.length === 0 || useLabelling.getState().running) return;
  if (sources.length > 1)
    throw new InputError('Label one image at a time: one file, or the folder of one DICOM series.');
  const { options = {}, subjects } = useCohort.getState();
  const [atlases, controller] = [labelledSubjects({ subjects }), new AbortController()];
  const running = { stage: 'Starting', fraction: 0, cancel: () => controller.abort() };
  useLabelling.setState({ running, refusal: undefined });
  try {
    const labelled = await host.call(
      'labelImage',
      { source: sources[0], atlases, options },
      {
        signal: controller.signal,
        onEvent: (progress) => useLabelling.setState({ running: { ...running, ...progress } }),
      },
    );
    useLabelling.setState({ labelled, from: keyOf(atlases) });
  } catch (error) {
    if (!isCancellation(error)) useLabelling.setState({ refusal: messageOf(error) });
  } finally {
    useLabelling.setState({ running: undefined });
  }
}

export function saveLabelled({ id, name }: LabelledImage): Promise<void> {
  const request = { title: 'Folder for the labels', kind: 'folder', name: `${name.split('.')[0]}-labels` } as const;
  return saveAs(request, (target) => host.call('exportLabelled', { id, target }));
}
