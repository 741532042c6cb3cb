import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readImage } from '../src-main/io/read-image.js';
import { resizeImage } from '../src-solver/image/filter.js';
import { total } from '../src-solver/numerics/vectors.js';
import { resolveOptions } from '../src-solver/methods/schema.js';
import { register } from '../src-solver/workflows/pair/register.js';
import type { ImagePair, Registration } from '../src-solver/contract/registration.js';
import { HEAD, headAt } from './anatomical-cases.js';
import { runElastix, runOurs } from './contenders.js';
import { echoPlanarFigures, knownShift, oppositeScans, shiftError } from './distortion-cases.js';
import { alternate } from './process.js';
import { PAIRS, loadRealImages } from './real-pairs.js';
import { type Setting, type Suite, atLeast, atMost, figure } from './suite.js';

const PEAK_VOXELS = 8;
/** As shares of the brain's mean signal. */
const NOISES = [0.02, 0.05];

const undistort = (pair: ImagePair): Promise<Registration> =>
  register(pair, resolveOptions({ method: 'distortion', check: false }));

const volumeFile = (stem: string): string => join(PAIRS, 'epi-volume', `${stem}.nii.gz`);

async function* volumeRows(): AsyncGenerator<string[]> {
  const pair = await loadRealImages('epi-volume');
  const shift = (await undistort(pair)).shift!();
  const { left, roughness } = echoPlanarFigures(pair, shift, 1);
  yield ['epi-volume', 'Disagreement left', ...atMost(100 * left, 7.2, '%')];
  yield ['epi-volume', 'Roughness', ...atMost(roughness, 0.16, '')];
  const [template, reference] = await Promise.all(
    ['template-repeat', 'reference-repeat'].map((stem) => readImage(volumeFile(stem))),
  );
  const repeated = echoPlanarFigures({ template, reference }, shift, 1).left;
  yield ['epi-volume', 'Left in the repeat scans', ...atMost(100 * repeated, 10, '%')];
}

async function* knownRows(): AsyncGenerator<string[]> {
  const head = await headAt(2);
  const stripped = resizeImage(await readImage(join(dirname(HEAD), 'ch2bet.nii.gz')), head.grid.size);
  const brain = stripped.data.map((value, at) => Number(value > head.data[at] / 2));
  const signal = total(head.data.map((value, at) => value * brain[at])) / total(brain);
  const known = knownShift(head.grid, PEAK_VOXELS);
  for (const noise of NOISES) {
    const found = (await undistort(oppositeScans(head, known, 1, noise * signal))).shift!();
    yield [
      `known field, ${100 * noise}% noise`,
      'Error of b',
      ...atMost(shiftError(found, known, 1, brain), 0.15, ' voxel'),
    ];
  }
}

async function* sliceRows(): AsyncGenerator<string[]> {
  const { converged, foldedShare, distortion } = (await undistort(await loadRealImages('epi'))).report;
  yield ['epi', 'Converges with no fold', converged && foldedShare === 0 ? 'yes' : 'no, MISSED', 'yes'];
  yield ['epi', 'Disagreement left', figure(100 * distortion!.disagreementLeft, '%'), ''];
}

async function* speedRows({ folder, runs }: Setting): AsyncGenerator<string[]> {
  const files = {
    template: volumeFile('template'),
    reference: volumeFile('reference'),
    folder: join(folder, 'epi'),
    truth: [],
  };
  mkdirSync(files.folder);
  const flags = ['--method', 'distortion', '--no-check'];
  const [ours, theirs] = await alternate(runs, [() => runOurs(files, flags), () => runElastix(files)]);
  const times = `${figure(ours.seconds, ' s')} against ${figure(theirs.seconds, ' s')}`;
  yield ['whole command', `Faster than elastix (${times})`, ...atLeast(theirs.seconds / ours.seconds, 5)];
  yield ['whole command', 'Memory', ...atMost(ours.megabytes, 500, ' MB')];
}

export const distortion: Suite = {
  title: 'Echo-planar distortion',
  columns: ['Case', 'Figure', 'Measured', 'Limit'],
  async *rows(setting) {
    if (setting.wants('epi-volume')) yield* volumeRows();
    if (setting.wants('known field')) yield* knownRows();
    if (setting.wants('epi')) yield* sliceRows();
    if (setting.wants('whole command')) yield* speedRows(setting);
  },
};
