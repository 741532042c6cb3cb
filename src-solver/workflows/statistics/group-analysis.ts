// What a cohort on one reference has in common, and how its subjects and groups differ. Subjects come one at a time.
import { InputError } from '../../support/errors.js';
import { type Grid, voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import type { Affine } from '../../image/matrix.js';
import { quantile } from '../../image/quantiles.js';
import type { Monitor } from '../../contract/registration.js';
import { resample } from '../../transform/resample.js';
import type { DisplacementField } from '../../transform/transform.js';
import { type GroupComparison, GroupComparer } from './comparison.js';
import { deformationOf } from './deformation.js';
import type { GroupSettings } from './group-settings.js';
import { type Mode, findModes } from './modes.js';
import { Moments } from './moments.js';
import { muOf } from './mu.js';
import type { SubjectStore } from './subject-store.js';

export interface Subject {
  forward: DisplacementField;
  global: Affine;
  jacobian: Image;
  /** Which of the two compared groups it is in. Give it to none of the subjects, or to two or more of each group. */
  side?: 0 | 1;
}

export interface GroupDesign {
  /** The reference's mass, which weights the modes. */
  mass: Image;
  /** The positions of the voxels at which groups are compared. */
  tested: Int32Array;
  settings: GroupSettings;
  createStore(length: number): SubjectStore;
}

export interface GroupAnalysis {
  meanMu: Image;
  deviationMu: Image;
  meanDisplacement: DisplacementField;
  comparison?: GroupComparison;
  modes: (Omit<Mode, 'shape'> & { field: DisplacementField })[];
}

const TISSUE_FROM = 0.05;

/** Where the mass exceeds a twentieth of its 99th percentile. Elsewhere μ says little about the subject. */
export function tissueVoxels({ data }: Image): Int32Array {
  const least = TISSUE_FROM * quantile(data, 0.99);
  return Int32Array.from(data.keys()).filter((at) => data[at] > least);
}

/** Those inside the mask, or without one those of tissue. */
export function testedVoxels(mass: Image, mask?: Image): Int32Array {
  if (!mask) return tissueVoxels(mass);
  const inside = resample(mask, mass.grid, { interpolation: 'nearest', background: 0 }).data;
  return Int32Array.from(inside.keys()).filter((at) => inside[at] !== 0);
}

export function joined({ components }: DisplacementField): Float32Array {
  const row = new Float32Array(components.length * components[0].length);
  components.forEach((component, axis) => row.set(component, axis * component.length));
  return row;
}

export function split(grid: Grid, row: Float32Array): DisplacementField {
  const count = voxelCount(grid);
  return { grid, components: grid.size.map((_, axis) => row.subarray(axis * count, (axis + 1) * count)) };
}

export function sharesOf({ data, name }: Image): Float32Array {
  const total = data.reduce((sum, value) => sum + value, 0);
  if (!(total > 0)) throw new InputError(`${name ?? 'The reference'} holds no mass to weight the displacements with.`);
  return data.map((value) => value / total);
}

export async function analyseGroup(
  subjects: AsyncIterable<Subject> | Iterable<Subject>,
  { mass, tested, settings, createStore }: GroupDesign,
  monitor: Monitor = {},
): Promise<GroupAnalysis> {
  const { grid } = mass;
  const weights = sharesOf(mass);
  const [mu, displacement] = [new Moments(weights.length), new Moments(weights.length * grid.size.length)];
  const shapes = settings.modes > 0 ? createStore(displacement.mean.length) : undefined;
  let comparer: GroupComparer | undefined;
  for await (const { forward, global, jacobian, side } of subjects) {
    const [ownMu, whole] = [muOf(jacobian), joined(forward)];
    mu.add(ownMu.data);
    displacement.add(whole);
    shapes?.append(settings.keepGlobal ? whole : deformationOf(forward, global));
    if (side !== undefined) {
      comparer ??= new GroupComparer(grid, tested, createStore(tested.length), settings);
      comparer.add(ownMu, side);
    }
    await monitor.checkpoint?.();
  }
  const comparison = await comparer?.finish(monitor);
  const modes = shapes ? await findModes(shapes, weights, settings.modes, monitor) : [];
  return {
    meanMu: { grid, data: new Float32Array(mu.mean) },
    deviationMu: { grid, data: new Float32Array(mu.variance().map(Math.sqrt)) },
    meanDisplacement: split(grid, new Float32Array(displacement.mean)),
    comparison,
    modes: modes.map(({ shape, ...mode }) => ({ ...mode, field: split(grid, shape) })),
  };
}
