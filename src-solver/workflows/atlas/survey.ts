// One look at each subject, before any is registered: where it lies, and how its values compare with the others'.
import { checkPair } from '../../contract/check-pair.js';
import type { RegistrationOptions } from '../../contract/options.js';
import type { Monitor } from '../../contract/registration.js';
import { type Grid, type WorldPoint, indexToWorld, size3, voxelVolume } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { applyAffine } from '../../image/matrix.js';
import { measureMass } from '../../mass/mass.js';
import { type MassScale, contrastScales, massScales } from '../../mass/scale.js';
import { traitsOf } from '../../methods/catalogue.js';
import { InputError } from '../../support/errors.js';
import { LabelSet } from '../fusion/label-set.js';
import { type LeftOut, type Member, type Members, inFixedOrder, tooFew } from '../fusion/members.js';

export interface Subject {
  id: string;
  grid: Grid;
  scale: MassScale;
  /** Its values are divided by this before they are averaged: the total mass under transport, and else bright tissue. */
  gain: number;
  /** Its centre of mass. */
  centre: WorldPoint;
}

export interface Survey {
  subjects: Map<string, Subject>;
  unusable: LeftOut[];
  labelSet: LabelSet;
}

const LEAST_SUBJECTS = 2;

export function checkEnough(usable: number, leftOut: readonly LeftOut[]): void {
  if (usable < LEAST_SUBJECTS) throw tooFew(`An atlas needs two usable subjects or more, and has ${usable}.`, leftOut);
}

export function centreOfMass({ grid, data }: Image): WorldPoint {
  const [width, height, depth] = size3(grid);
  const moments = [0, 0, 0];
  let total = 0;
  for (let row = 0; row < height * depth; row++) {
    let sum = 0;
    for (let x = 0; x < width; x++) {
      sum += data[row * width + x];
      moments[0] += x * data[row * width + x];
    }
    moments[1] += (row % height) * sum;
    moments[2] += Math.floor(row / height) * sum;
    total += sum;
  }
  return applyAffine(
    indexToWorld(grid),
    grid.size.map((_, axis) => moments[axis] / total),
  );
}

function describe(id: string, { image, mask }: Member, options: RegistrationOptions): Subject {
  checkPair({ template: image, reference: image, templateMask: mask });
  const { conservesMass } = traitsOf(options);
  const [scale] = (conservesMass ? massScales : contrastScales)([image], options.density);
  const mass = measureMass(image, scale, mask);
  if (!(mass.sum > 0)) throw new InputError(`${image.name ?? id} is blank${mask ? ' inside its mask' : ''}.`);
  // Hounsfield units are the same in every scan.
  const gain = conservesMass ? mass.sum * voxelVolume(image.grid) : scale.kind === 'ct' ? 1 : mass.typical;
  return { id, grid: image.grid, scale, gain, centre: centreOfMass(mass.image) };
}

export async function surveySubjects(
  members: Members,
  options: RegistrationOptions,
  monitor: Monitor,
): Promise<Survey> {
  const [found, unusable, labelSet]: [Subject[], LeftOut[], LabelSet] = [[], [], new LabelSet()];
  for (const [count, id] of inFixedOrder(members.ids).entries()) {
    monitor.onProgress?.({ stage: 'Reading the subjects', fraction: count / members.ids.length });
    await monitor.checkpoint?.();
    let member: Member;
    try {
      member = await members.read(id);
      found.push(describe(id, member, options));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      unusable.push({ id, reason: error.message });
      continue;
    }
    if (member.labels) labelSet.adopt(member.labels);
  }
  const dimensions = 2 * found.filter(({ grid }) => grid.size.length === 3).length >= found.length ? 3 : 2;
  const subjects = new Map<string, Subject>();
  for (const subject of found) {
    const { id, grid } = subject;
    if (grid.size.length === dimensions) subjects.set(id, subject);
    else unusable.push({ id, reason: `It is ${grid.size.length}D, and the other subjects are ${dimensions}D.` });
  }
  checkEnough(subjects.size, unusable);
  return { subjects, unusable, labelSet };
}
