// The templates of a manifest as the members of a workflow. Their registrations are a batch in a working folder, so
// they run in lanes or on Slurm, and resume, as any batch does.
import { join } from 'node:path';
import { labelsIn } from '../../src-shared/measure/labels.js';
import type { BatchEvent, SummaryRow } from '../../src-shared/protocol/cohort.js';
import type { Image } from '../../src-solver/image/image.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { Match, Member, Members } from '../../src-solver/workflows/fusion/members.js';
import type { BatchSettings, Pair, PairFiles } from '../batch/batch.js';
import { type Batch, runBatch } from '../batch/run-batch.js';
import { type ImageChoice, readImage } from '../io/read-image.js';
import { readOverlay } from '../jobs/file-opener.js';
import { readResult } from '../results/read-result.js';

export interface MemberFiles extends Pick<Batch, 'pairs' | 'executor' | 'signal'> {
  choices: BatchSettings['choices'];
  /** Where the registrations go. Each call's replace those of the last. */
  folder: string;
  /** The files that the workers read for a reference. */
  referenceFiles(reference: Image): Promise<Pick<PairFiles, 'reference' | 'referenceMask'>>;
  /** Is told how many pairs are done, and how long the rest may take. */
  onDetail?(detail: string): void;
}

export async function readMember({ files }: Pair, choice: ImageChoice = {}): Promise<Member> {
  if (!files.template) throw new InputError('Its row of the manifest names no template.');
  const image = await readImage(files.template, choice);
  const overlay = async (path: string | undefined, as: 'mask' | 'labels'): Promise<Image | undefined> =>
    path ? (await readOverlay({ path, as }, image, choice)).image : undefined;
  return {
    image,
    mask: await overlay(files.templateMask, 'mask'),
    labels: await overlay(files.templateLabels, 'labels'),
  };
}

export function matchIn(folder: string, { id, outcome }: SummaryRow): Match {
  const warningCodes = outcome.figures?.warningCodes ?? [];
  return { id, warningCodes, load: async () => (await readResult(join(folder, id))).transform() };
}

export function fileMembers({
  pairs,
  executor,
  signal,
  choices,
  folder,
  referenceFiles,
  onDetail,
}: MemberFiles): Members {
  const byId = new Map(pairs.map((pair) => [pair.id, pair]));
  const checked = new Set<string>();
  return {
    ids: pairs.map(({ id }) => id),

    async read(id) {
      const member = await readMember(byId.get(id)!, choices.template);
      if (member.labels && !checked.has(id)) labelsIn({ template: member.image }, member.labels, 'template');
      checked.add(id);
      return member;
    },

    async register(ids, reference, options, onProgress) {
      const fixed = await referenceFiles(reference);
      const unlabelled = ids.map((id): Pair => {
        const pair = byId.get(id)!;
        return { ...pair, files: { template: pair.files.template, templateMask: pair.files.templateMask, ...fixed } };
      });
      const onEvent = (event: BatchEvent): void => {
        if (event.kind !== 'progress' || !event.detail) return;
        onDetail?.(event.detail);
        onProgress(event.fraction);
      };
      const settings = { folder, options, save: ['displacement' as const], choices };
      const { rows } = await runBatch({ settings, pairs: unlabelled, executor, signal, onEvent });
      onDetail?.('');
      return {
        matches: rows.filter(({ outcome }) => outcome.figures).map((row) => matchIn(folder, row)),
        failed: rows.flatMap(({ id, outcome: { error } }) => (error ? [{ id, reason: error }] : [])),
      };
    },
  };
}
