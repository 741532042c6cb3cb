// MongeReg, elastix and NiftyReg, each run as a whole command on the same files.
import { mkdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { readField } from '../src-main/io/field.js';
import type { SampleType } from '../src-main/io/stored/samples.js';
import { writeImage } from '../src-main/io/write-image.js';
import type { LandmarkPair, Report } from '../src-solver/contract/registration.js';
import { pointMapper } from '../src-solver/transform/map-point.js';
import { condaPeer } from './conda-peers.js';
import { elastixSettings } from './elastix-settings.js';
import { type KnownPair, landmarkError } from './known-warps.js';
import { type Usage, timed } from './process.js';

export const CLI = resolve(import.meta.dirname, '../dist/node/cli.js');
export const LEAN = ['--save', 'displacement,warped', '--no-check'];
export const CORES = availableParallelism();

export interface PairFiles {
  template: string;
  reference: string;
  /** Where results go. */
  folder: string;
  truth: LandmarkPair[];
}

/** Grey copies, which both programs read. They are floats unless a type is given. */
export async function writePair(folder: string, { pair, truth }: KnownPair, type?: SampleType): Promise<PairFiles> {
  mkdirSync(folder, { recursive: true });
  const [template, reference] = ['template', 'reference'].map((role) => join(folder, `${role}.nii.gz`));
  await writeImage(template, pair.template, { type });
  await writeImage(reference, pair.reference, { type });
  return { template, reference, folder, truth };
}

export function lastSummary({
  folder,
}: PairFiles): Pick<Report, 'iterations' | 'deformation'> & { seconds: { solve: number } } {
  return JSON.parse(readFileSync(join(folder, 'ours', 'result.json'), 'utf8'));
}

export async function runOurs(files: PairFiles, flags: string[]): Promise<Usage & { solve: number }> {
  const args = ['register', files.template, files.reference, '--out', join(files.folder, 'ours'), '--force', '--quiet'];
  return { ...(await timed(process.execPath, [CLI, ...args, ...flags])), solve: lastSummary(files).seconds.solve };
}

export async function runElastix({
  template,
  reference,
  folder,
}: Omit<PairFiles, 'truth'>): Promise<Usage & { solve: number }> {
  const out = join(folder, 'elastix');
  mkdirSync(out, { recursive: true });
  const settings = elastixSettings(out);
  const usage = await timed('elastix', [
    '-f',
    reference,
    '-m',
    template,
    ...settings,
    '-out',
    out,
    '-threads',
    String(CORES),
  ]);
  return { ...usage, solve: usage.seconds };
}

/** `reg_aladin` and then `reg_f3d`, on their defaults. */
export async function runNiftyReg({ template, reference, folder }: PairFiles): Promise<Usage & { solve: number }> {
  const file = (name: string): string => join(folder, `niftyreg-${name}`);
  const common = ['-ref', reference, '-flo', template, '-aff', file('affine.txt'), '-omp', String(CORES), '-voff'];
  const affine = await timed(condaPeer('reg_aladin'), [...common, '-res', file('affine.nii')]);
  const spline = await timed(condaPeer('reg_f3d'), [
    ...common,
    '-res',
    file('warped.nii.gz'),
    '-cpp',
    file('spline.nii'),
  ]);
  const seconds = affine.seconds + spline.seconds;
  return { seconds, solve: seconds, megabytes: Math.max(affine.megabytes, spline.megabytes) };
}

/** The mean landmark error of our last run. */
export async function lastError({ folder, truth }: PairFiles): Promise<number> {
  return landmarkError(truth, pointMapper(await readField(join(folder, 'ours', 'displacement.nii.gz'))));
}
