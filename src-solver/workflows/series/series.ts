// The series workflow: aligns frames in time, and holds only a few of them at once.
import type { RegistrationOptions } from '../../contract/options.js';
import type { Monitor } from '../../contract/registration.js';
import type { Image } from '../../image/image.js';
import type { ImageSource } from '../../image/source.js';
import { traitsOf } from '../../methods/catalogue.js';
import {
  type AlignedSeries,
  type FieldStore,
  type FrameMap,
  type SeriesSettings,
  fieldName,
  hasOwnMap,
} from './aligned-series.js';
import { transportInto } from './deform.js';
import { type Followed, type Follower, followPrevious, followToTarget } from './follower.js';
import { storeMap } from './frame-map.js';
import { flagPoorMatches } from './outliers.js';
import { isBlank } from './reference.js';
import { noMotion, surveyFrames } from './survey.js';
import { chosenFrame, makeTarget } from './target.js';

/** The share of the progress that goes to the reference. */
const PREPARING = 0.1;

export function usableFrames(count: number, leftOut: readonly number[] = []): number[] {
  const unwanted = new Set(leftOut);
  return Array.from({ length: count }, (_, frame) => frame).filter((frame) => !unwanted.has(frame));
}

/** Finds every frame's map. `resampleFrame` then gives the aligned frames. */
export async function alignSeries(
  source: ImageSource,
  settings: SeriesSettings,
  monitor: Monitor = {},
): Promise<AlignedSeries> {
  const { options, to = 'mean' } = settings;
  const usable = usableFrames(source.count, settings.leftOut);
  const chosen = chosenFrame(to, usable, { name: source.name, count: source.count, noun: 'frame' });
  monitor.onProgress?.({ stage: 'Making the reference', fraction: 0 });
  const survey = await surveyFrames(source, usable, chosen, options, { checkpoint: monitor.checkpoint });
  const target = to === 'previous' ? undefined : await makeTarget(survey, chosen, traitsOf(options).deforms);
  const follower = target
    ? followToTarget(target, options, survey.settings)
    : followPrevious(survey.anchor.image, options, survey.settings);
  const maps = await followFrames(source, follower, settings, monitor).finally(() => follower.release());
  const still = target ? target.still : maps.findIndex(hasOwnMap);
  const frames = withBorrowedMaps(flagPoorMatches(maps, still));
  return { along: 'time', options, to, referenceFrames: target?.frames ?? [still!], grid: source.gridOf(0), frames };
}

async function followFrames(
  source: ImageSource,
  follower: Follower,
  { options, leftOut = [], fields }: SeriesSettings,
  monitor: Monitor,
): Promise<FrameMap[]> {
  const maps: FrameMap[] = [];
  const unmatched = { global: noMotion({ grid: source.gridOf(0) }), match: 0 };
  const flowInto =
    options.method === 'transport' ? massFlow(options, fields, { checkpoint: monitor.checkpoint }) : undefined;

  async function mapOf(frame: number): Promise<FrameMap> {
    if (leftOut.includes(frame)) return { ...unmatched, flag: 'left-out' };
    const { image } = await source.read(frame);
    if (isBlank(image)) return { ...unmatched, flag: 'blank' };
    const found = await follower.follow(frame, image);
    if (!('global' in found)) return { ...unmatched, match: found.match, flag: 'ruined' };
    return { ...(await storeMap(found, frame, fields)), ...(await flowInto?.(frame, image, found)) };
  }

  for (let frame = 0; frame < source.count; frame++) {
    monitor.onProgress?.({
      stage: 'Aligning the frames',
      fraction: PREPARING + ((1 - PREPARING) * frame) / source.count,
    });
    await monitor.checkpoint?.();
    maps.push(await mapOf(frame));
  }
  return maps;
}

/** Returns what finds the transport into each sound frame from the one before it. */
function massFlow(
  options: RegistrationOptions,
  fields: FieldStore,
  monitor: Monitor,
): (frame: number, image: Image, found: Followed) => Promise<Pick<FrameMap, 'flow' | 'unconverged'>> {
  let last: { frame: number; image: Image } | undefined;
  return async (frame, image, found) => {
    const before = last;
    last = { frame, image };
    if (!before) return {};
    const step = ('step' in found && found.step) || (await transportInto(image, before.image, options, monitor));
    const field = await fields.put(fieldName('flow', frame), step.field!);
    return {
      flow: { from: before.frame, field, wasserstein: step.wasserstein! },
      ...(!step.converged && { unconverged: true }),
    };
  };
}

/** A frame with no map of its own takes that of the last sound one, so that it adds nothing to the motion. */
function withBorrowedMaps(frames: readonly FrameMap[]): FrameMap[] {
  let lender = frames.find(hasOwnMap) ?? frames[0];
  return frames.map((map) => {
    if (hasOwnMap(map)) return (lender = map);
    return { ...map, global: lender.global, ...(lender.field && { field: lender.field }) };
  });
}
