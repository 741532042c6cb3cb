// Labels for an image, from several labelled atlases.
import { checkPair } from '../../contract/check-pair.js';
import type { RegistrationOptions } from '../../contract/options.js';
import { during } from '../../contract/progress.js';
import type { Monitor, Warning } from '../../contract/registration.js';
import type { Image } from '../../image/image.js';
import type { Label } from '../../image/labels.js';
import { quantiles } from '../../image/quantiles.js';
import { InputError } from '../../support/errors.js';
import { resample } from '../../transform/resample.js';
import { wholeField } from '../../transform/sample.js';
import { median } from '../../numerics/median.js';
import type { SubjectStore } from '../statistics/subject-store.js';
import { type PlacedAtlases, addJointVotes } from './joint-votes.js';
import { LabelSet } from './label-set.js';
import { findUnlike } from './likeness.js';
import { type LeftOut, type Match, type Members, inFixedOrder, pullMember, tooFew } from './members.js';
import { Votes } from './votes.js';

export interface Fusion {
  labels: Image;
  /** The winning label's share of the votes, from 0 to 1. It is 0 where no atlas reaches. */
  confidence: Image;
  /** Every label of any atlas, whether or not it won a voxel. */
  known: Label[];
  /** `vote` gives every atlas one weight. */
  rule: 'joint' | 'vote';
  /** The ids of those that took part. */
  atlases: string[];
  leftOut: LeftOut[];
  warnings: Warning[];
}

export interface FusionSettings {
  options: RegistrationOptions;
  /** For the atlases once they are placed, which memory need not hold. */
  createStore(length: number): SubjectStore;
}

/** Where the stages end, as shares of the progress. */
const PROGRESS = { checked: 0.03, registered: 0.85, placed: 0.9 };
/** Below this likeness the atlases have another contrast than the image, and their patches say nothing of it. */
const LEAST_LIKENESS = 0.4;
/** Beside the joint votes, the plain ones decide only where there are no others. */
const PLAIN_WEIGHT = 1e-4;

export async function fuseLabels(
  image: Image,
  members: Members,
  { options, createStore }: FusionSettings,
  monitor: Monitor = {},
): Promise<Fusion> {
  const ids = inFixedOrder(members.ids);
  const labelSet = await checkAtlases(image, members, ids, during(monitor, 0, PROGRESS.checked));

  const { onProgress } = during(monitor, PROGRESS.checked, PROGRESS.registered);
  const { matches, failed } = await members.register(ids, image, { ...options, check: false }, (fraction) =>
    onProgress?.({ stage: 'Registering the atlases', fraction }),
  );
  if (matches.length === 0) throw tooFew(`No atlas could be registered to ${image.name ?? 'the image'}.`, failed);
  const { likenesses, strays } = await findUnlike(members, matches, image, 'the image', monitor);
  const kept = matches.filter(({ id }) => !strays.some((stray) => stray.id === id));

  const votes = new Votes(image.data.length);
  const placing = during(monitor, PROGRESS.registered, PROGRESS.placed);
  const placed = await place({ members, labelSet, createStore }, kept, votes, placing);
  const rule = median(likenesses) >= LEAST_LIKENESS ? 'joint' : 'vote';
  if (rule === 'joint') await addJointVotes(votes, withUnitRange(image), placed, during(monitor, PROGRESS.placed, 1));

  const { labels, shares } = votes.winners();
  const leftOut = [...failed, ...strays];
  return {
    labels: labelSet.imageOf(image.grid, labels),
    confidence: { grid: image.grid, data: shares },
    known: labelSet.all(),
    rule,
    atlases: kept.map(({ id }) => id),
    leftOut,
    warnings: warningsOn(kept, leftOut, rule),
  };
}

/** Refuses before any registration what would be refused after them all. */
async function checkAtlases(
  image: Image,
  members: Members,
  ids: readonly string[],
  monitor: Monitor,
): Promise<LabelSet> {
  const labelSet = new LabelSet();
  for (const [count, id] of ids.entries()) {
    monitor.onProgress?.({ stage: 'Reading the atlases', fraction: count / ids.length });
    await monitor.checkpoint?.();
    const atlas = await members.read(id);
    if (!atlas.labels) throw new InputError(`The atlas ${id} has no label image. Name one under template_labels.`);
    checkPair({ template: atlas.image, templateMask: atlas.mask, reference: image });
    labelSet.adopt(atlas.labels);
  }
  return labelSet;
}

function withUnitRange({ grid, data }: Image): Image {
  const [least, low, high, most] = quantiles(data, [0, 0.005, 0.995, 1]);
  const range = high - low || most - least || 1;
  return { grid, data: data.map((value) => (value - low) / range) };
}

/** Carries each atlas onto the image's grid, and casts its plain vote. */
async function place(
  { members, labelSet, createStore }: Pick<FusionSettings, 'createStore'> & { members: Members; labelSet: LabelSet },
  matches: readonly Match[],
  votes: Votes,
  monitor: Monitor,
): Promise<PlacedAtlases> {
  const [images, labels] = [createStore(votes.voxels), createStore(votes.voxels)];
  for (const [count, { id, load }] of matches.entries()) {
    monitor.onProgress?.({ stage: 'Placing the atlases', fraction: count / matches.length });
    await monitor.checkpoint?.();
    const [atlas, field] = [await members.read(id), wholeField(await load())];
    const reached = pullMember(atlas, field, 'nearest').data;
    const own = resample(labelSet.adopt(atlas.labels!), field.grid, { field, interpolation: 'nearest', background: 0 });
    for (let at = 0; at < reached.length; at++) if (Number.isNaN(reached[at])) own.data[at] = NaN;
    votes.addAll(own.data, PLAIN_WEIGHT);
    labels.append(own.data);
    const moving = { field, interpolation: 'linear', background: 'edge' } as const;
    images.append(withUnitRange(resample(atlas.image, field.grid, moving)).data);
  }
  const plain = votes.winners();
  return { images, labels, agreed: plain.labels.map((label, at) => (plain.shares[at] === 1 ? label : NaN)) };
}

function warningsOn(kept: readonly Match[], leftOut: readonly LeftOut[], rule: Fusion['rule']): Warning[] {
  const warnings = leftOut.map(({ id, reason }): Warning => ({
    code: 'left-out',
    message: `The atlas ${id} is left out. ${reason}`,
  }));
  // A few bad maps are outvoted.
  const troubles = {
    'poor-match': 'match the image poorly',
    folded: 'have a map that folds',
    'not-converged': 'have a map that did not converge',
  } as const;
  for (const code of Object.keys(troubles) as (keyof typeof troubles)[]) {
    const count = kept.filter(({ warningCodes }) => warningCodes.includes(code)).length;
    const message = `${count} of the ${kept.length} atlases ${troubles[code]}. Look at the labels before you use them.`;
    if (2 * count >= kept.length) warnings.push({ code, message });
  }
  if (rule === 'vote') {
    const message =
      'The atlases do not look like the image once they are registered, so their labels were fused by a plain vote. ' +
      'If they have the same contrast as the image, the labels are probably wrong.';
    warnings.push({ code: 'contrast-differs', message });
  }
  return warnings;
}
