// The atlas of a group: the image that has its mean shape (Guimond and others, 2000). Under transport the same steps
// are the fixed-point iteration for the Wasserstein barycentre (Álvarez-Esteban and others, 2016).
import type { RegistrationOptions } from '../../contract/options.js';
import { during } from '../../contract/progress.js';
import type { Monitor } from '../../contract/registration.js';
import type { Image } from '../../image/image.js';
import { invertAffine, subtract, translationAffine } from '../../image/matrix.js';
import { measureMass } from '../../mass/mass.js';
import { contrastScales } from '../../mass/scale.js';
import { traitsOf } from '../../methods/catalogue.js';
import { fieldFromAffine } from '../../transform/field.js';
import { invertField } from '../../transform/invert.js';
import { findUnlike } from '../fusion/likeness.js';
import type { LeftOut, Match, Members } from '../fusion/members.js';
import { atlasGrid, meanPoint } from './grid.js';
import { type AtlasImages, MeanImage } from './mean-image.js';
import { type MeanMap, MeanShape, typicalLength } from './mean-shape.js';
import { recentredField } from './recentre.js';
import { type AtlasSettings, type Round, hasSettled, plannedRounds } from './schedule.js';
import { findDistant } from './strays.js';
import { type Survey, centreOfMass, checkEnough, surveySubjects } from './survey.js';

export interface Atlas extends AtlasImages {
  rounds: Round[];
  /** The subjects that the last round did not average. */
  leftOut: LeftOut[];
  /** After an anatomical round: the map from this atlas to the one that the subjects were registered to. */
  back?: MeanMap;
}

/** Lets a run go on where an earlier one stopped. */
export interface AtlasMemory {
  earlier?: Atlas;
  keep(atlas: Atlas): Promise<void>;
}

interface Task {
  members: Members;
  survey: Survey;
  conservesMass: boolean;
}

/** The shares of the progress that the survey takes, and within a round its registrations. */
const SURVEYING = 0.03;
const REGISTERING = 0.9;

/** It holds the atlas and one subject at a time. */
export async function buildAtlas(
  members: Members,
  settings: AtlasSettings,
  memory?: AtlasMemory,
  monitor: Monitor = {},
): Promise<Atlas> {
  if (memory?.earlier && hasSettled(memory.earlier.rounds, settings)) return memory.earlier;
  const survey = await surveySubjects(members, settings.options, during(monitor, 0, SURVEYING));
  const task = { members, survey, conservesMass: traitsOf(settings.options).conservesMass };
  const plan = plannedRounds(settings);
  const progressAt = (round: number): number => SURVEYING + ((1 - SURVEYING) * round) / plan.length;
  let atlas = memory?.earlier ?? (await centredMean(task, monitor));
  while (!hasSettled(atlas.rounds, settings)) {
    const done = atlas.rounds.length;
    atlas = await refine(task, atlas, plan[done], during(monitor, progressAt(done), progressAt(done + 1)));
    await memory?.keep(atlas);
  }
  return atlas;
}

/** In voxels: how far the atlas is from the mean shape of the subjects that these maps lead to. */
export async function deformationLeft(
  atlas: Atlas,
  matches: readonly Match[],
  options: RegistrationOptions,
  monitor: Monitor = {},
): Promise<number> {
  const mass = massOf(atlas, options);
  return typicalLength((await meanMap(matches, mass, monitor)).field, mass);
}

function massOf({ image }: Atlas, { density }: RegistrationOptions): Image {
  return measureMass(image, contrastScales([image], density)[0]).image;
}

/** One round. */
async function refine(task: Task, atlas: Atlas, options: RegistrationOptions, monitor: Monitor): Promise<Atlas> {
  const { members, survey } = task;
  const stage = `Atlas, round ${atlas.rounds.length + 1}`;
  const onProgress = (fraction: number): void => monitor.onProgress?.({ stage, fraction: REGISTERING * fraction });
  const mass = massOf(atlas, options);
  const isAnatomical = options.method === 'anatomical';

  const { matches, failed } = await members.register([...survey.subjects.keys()], atlas.image, options, onProgress);
  const strays = traitsOf(options).conservesMass
    ? await findDistant(matches, mass, monitor)
    : (await findUnlike(members, matches, atlas.image, 'the atlas', monitor)).strays;
  const kept = matches.filter(({ id }) => !strays.some((stray) => stray.id === id));
  const leftOut = [...survey.unusable, ...failed, ...strays];
  checkEnough(kept.length, leftOut);

  const mean = await meanMap(kept, mass, monitor);
  const grid = atlasGrid(kept.map(({ id }) => survey.subjects.get(id)!));
  const back = { field: invertField(mean.field, grid, mean.global), global: invertAffine(mean.global) };
  const images = await averageAtMeanShape(task, kept, back, monitor);
  const round = { method: options.method, meanDeformation: typicalLength(mean.field, mass) };
  return { ...images, rounds: [...atlas.rounds, round], leftOut, back: isAnatomical ? back : undefined };
}

/** The start, which favours no subject: their mean, with their centres of mass together. */
async function centredMean({ members, survey, conservesMass }: Task, { checkpoint }: Monitor): Promise<Atlas> {
  const subjects = [...survey.subjects.values()];
  const [grid, centre] = [atlasGrid(subjects), meanPoint(subjects.map((subject) => subject.centre))];
  const average = new MeanImage(grid, conservesMass);
  for (const subject of subjects) {
    await checkpoint?.();
    const shift = translationAffine(subtract(subject.centre, centre));
    average.add(await members.read(subject.id), subject, fieldFromAffine(shift, grid));
  }
  return { ...average.mean(), rounds: [], leftOut: survey.unusable };
}

async function meanMap(matches: readonly Match[], mass: Image, { checkpoint }: Monitor): Promise<MeanMap> {
  const shape = new MeanShape(mass.grid, centreOfMass(mass));
  for (const { load } of matches) {
    await checkpoint?.();
    shape.add(await load());
  }
  return shape.mean();
}

/** Each subject goes through the inverse of the mean map and its own map in one step, so that it is blurred only once. */
async function averageAtMeanShape(
  { members, survey, conservesMass }: Task,
  matches: readonly Match[],
  back: MeanMap,
  { checkpoint }: Monitor,
): Promise<AtlasImages> {
  const { grid } = back.field;
  const average = new MeanImage(grid, conservesMass, survey.labelSet);
  for (const { id, load } of matches) {
    await checkpoint?.();
    average.add(await members.read(id), survey.subjects.get(id)!, recentredField(back, await load(), grid));
  }
  return average.mean();
}
