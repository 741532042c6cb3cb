// `series` and `stack` as whole commands on their defaults, beside other programs.
import { join } from 'node:path';
import { readImage } from '../src-main/io/read-image.js';
import { writeImage } from '../src-main/io/write-image.js';
import { readSeries, register, applyToPoints } from '../src-main/library/index.js';
import { add, scale, subtract } from '../src-solver/image/matrix.js';
import { quantile } from '../src-solver/image/quantiles.js';
import { condaPeer } from './conda-peers.js';
import { CLI, runElastix } from './contenders.js';
import { type Usage, alternate, timed } from './process.js';
import { normalSource } from './random.js';
import { PAIRS } from './real-pairs.js';
import {
  ball,
  framesOf,
  mean,
  numbersIn,
  pointsByFrame,
  shifted,
  trackingErrors,
  writeSeries,
} from './series-files.js';
import { type Setting, type Suite, atLeast, atMost, figure } from './suite.js';

type Rows = (setting: Setting & { out: string }) => AsyncGenerator<string[]>;

const ANATOMICAL = ['--method', 'anatomical'];
const STACKREG = `
import sys, SimpleITK as itk
from pystackreg import StackReg
sections = itk.GetArrayFromImage(itk.ReadImage(sys.argv[1]))
aligned = StackReg(StackReg.RIGID_BODY).register_transform_stack(sections, reference="previous")
itk.WriteImage(itk.GetImageFromArray(aligned.astype("float32")), sys.argv[2])
`;

const data = (name: string): string => join(PAIRS, name);
const ours = (out: string, ...args: string[]): Promise<Usage> =>
  timed(process.execPath, [CLI, ...args, '--out', out, '--force', '--quiet']);

async function speedRow(
  peer: string,
  target: number,
  runs: number,
  contenders: (() => Promise<{ seconds: number }>)[],
): Promise<string[]> {
  const [own, other] = await alternate(runs, contenders);
  return [
    `${figure(own.seconds, ' s')}; ${peer} ${figure(other.seconds, ' s')}`,
    ...atLeast(other.seconds / own.seconds, target),
  ];
}

/** The mean landmark error of a pair, whose reference is image `from`. */
async function asPair(paths: string[], points: number[][][], from: number, to: number): Promise<number> {
  const result = await register(await readImage(paths[to]), await readImage(paths[from]), {
    method: 'anatomical',
    check: false,
  });
  const found = applyToPoints(result, points[from], 'reference');
  return mean(found.map((point, row) => Math.hypot(...subtract(point, points[to][row]))));
}

async function* againstPairs(
  command: string,
  out: string,
  stems: string[],
  extension: string,
  unit: string,
): AsyncGenerator<string[]> {
  const [paths, points] = [
    stems.map((stem) => data(stem + extension)),
    stems.map((stem) => numbersIn(`${stem}-points.csv`)),
  ];
  await ours(out, command, ...paths, ...ANATOMICAL);
  const pairs: number[] = [];
  for (let to = 1; to < paths.length; to++) pairs.push(await asPair(paths, points, 0, to));
  yield [
    'Error from the first, against pairs',
    ...atMost(mean(await trackingErrors(out, points)), Number(figure(mean(pairs))), unit),
  ];
}

const CASES: Record<string, Rows> = {
  async *asl({ out }) {
    await ours(out, 'series', data('asl/series.nii.gz'));
    yield ['Error', ...atMost(mean(await trackingErrors(out, pointsByFrame('asl/points.csv'))), 0.1, ' mm')];
  },

  async *fmri({ out, folder, runs }) {
    const [path, first] = [data('fmri/series.nii.gz'), join(folder, 'first.nii.gz')];
    await writeImage(first, await readImage(path, { frame: 0 }));
    const [metric, prefix] = [`MI[${first},${path},1,32,Regular,0.2]`, join(folder, 'ants')];
    const flags = [
      '-d',
      '3',
      '-o',
      `[${prefix},${prefix}.nii.gz]`,
      '-m',
      metric,
      ...'-t Rigid[0.1] -i 20x10 -s 1x0 -f 2x1 -u 1 -e 1'.split(' '),
    ];
    yield await speedRow('antsMotionCorr', 10, runs, [
      () => ours(out, 'series', path),
      () => timed(condaPeer('antsMotionCorr'), flags),
    ]);
    // SPM turns about RAS axes, and clockwise about x and z.
    const [{ frames }, spm] = [await readSeries(out), numbersIn('fmri/spm-motion.csv')];
    const gaps = frames.flatMap(({ rotation }, frame) =>
      subtract(rotation, frames[0].rotation).map((angle, axis) =>
        Math.abs(angle - [-1, 1, 1][axis] * spm[frame][3 + axis]),
      ),
    );
    yield ["Largest gap to SPM's rotations", ...atMost((180 / Math.PI) * Math.max(...gaps), 0.1, '°')];
  },

  async *dce({ out, folder, runs }) {
    const [frames, truth] = [await framesOf('dce/series.nii.gz'), pointsByFrame('dce/points.csv')];
    const paths = frames.map((_, frame) => join(folder, `dce-${frame}.nii.gz`));
    for (const [frame, path] of paths.entries()) await writeImage(path, frames[frame]);
    const elastix = async (): Promise<{ seconds: number }> => {
      let seconds = 0;
      for (const template of paths.slice(1))
        seconds += (await runElastix({ template, reference: paths[0], folder })).seconds;
      return { seconds };
    };
    yield await speedRow('elastix', 10, runs, [
      () => ours(out, 'series', data('dce/series.nii.gz'), ...ANATOMICAL),
      elastix,
    ]);
    yield ['Error', ...atMost(mean(await trackingErrors(out, truth)), 0.6, ' mm')];

    const [[still], normal] = [frames, normalSource(1)];
    const [lesion, bright] = [ball(still, truth[0][0], 8), quantile(still.data, 0.995)];
    const path = await writeSeries(join(folder, 'lesion.nii'), 3, (frame) => ({
      grid: still.grid,
      data: still.data.map((value, at) => value + bright * ((0.1 + 0.5 * frame) * lesion.data[at] + 0.015 * normal())),
    }));
    await writeImage(paths[0], { ...lesion, data: lesion.data.map(Math.round) }, { type: 'uint8' });
    await ours(out, 'series', path, ...ANATOMICAL, '--labels', paths[0]);
    const volumes = numbersIn(join(out, 'volumes.csv')).map((row) => row[3]);
    yield [
      'Volume change of an enhancing lesion',
      ...atMost(100 * Math.max(...volumes.map((volume) => Math.abs(volume / volumes[0] - 1))), 3, '%'),
    ];
  },

  liver: ({ out }) =>
    againstPairs(
      'series',
      out,
      ['liver-deep/reference', 'liver-deep/template', 'liver-deeper/template'],
      '.nii.gz',
      ' mm',
    ),

  async *calcium({ out, folder, runs }) {
    const [frames, normal] = [await framesOf('calcium/series.tif'), normalSource(2)];
    const shifts = Array.from({ length: 1000 }, () => [2 * normal(), 2 * normal()]);
    const places = async (path: string): Promise<number[][]> => {
      await ours(out, 'series', path);
      return (await readSeries(out)).frames.map(({ translation }) => translation.slice(0, 2));
    };
    const own = await places(data('calcium/series.tif'));
    const moved = await places(
      await writeSeries(join(folder, 'shifted.tif'), frames.length, (frame) =>
        shifted(frames[frame], shifts[frame], 'cubic'),
      ),
    );
    const misses = moved.map((place, frame) => subtract(subtract(place, own[frame]), shifts[frame]));
    const common = scale(misses.reduce(add), 1 / misses.length);
    yield [
      'Error of added shifts',
      ...atMost(mean(misses.map((miss) => Math.hypot(...subtract(miss, common)))), 0.15, ' px'),
    ];

    const long = (count: number): Promise<string> =>
      writeSeries(
        join(folder, `${count}.tif`),
        count,
        (frame) => shifted(frames[frame % frames.length], shifts[frame], 'nearest'),
        { type: 'uint16' },
      );
    const paths = [await long(100), await long(1000)];
    const [hundred, thousand] = await alternate(
      runs,
      paths.map((path) => () => ours(out, 'series', path)),
    );
    yield ['Frames a second, of 1,000', ...atLeast(1000 / thousand.seconds, 100, '')];
    const memory = `${figure(hundred.megabytes)} MB at 100 frames, ${figure(thousand.megabytes)} at 1,000`;
    yield [memory, ...atMost(thousand.megabytes / hundred.megabytes, 1.25)];
  },

  async *tem({ out, folder, runs }) {
    const path = data('tem/stack.tif');
    const stackreg = (): Promise<Usage> =>
      timed(condaPeer('python'), ['-c', STACKREG, path, join(folder, 'stackreg.tif')]);
    yield await speedRow('pystackreg', 1, runs, [() => ours(out, 'stack', path), stackreg]);
    yield ['Error', ...atMost(mean(await trackingErrors(out, pointsByFrame('tem/points.csv'))), 4, ' px')];
  },

  'four-stains': ({ out }) =>
    againstPairs(
      'stack',
      out,
      ['He', 'Cc10', 'Ki67', 'proSPC'].map((stain) => `four-stains/${stain}`),
      '.jpg',
      ' px',
    ),
};

export const series: Suite = {
  title: 'Series and stacks, as whole commands. Points are followed from frame 0',
  columns: ['Case and figure', 'Result', 'Target'],
  async *rows(setting) {
    for (const name of Object.keys(CASES).filter(setting.wants)) {
      for await (const [label, ...cells] of CASES[name]({ ...setting, out: join(setting.folder, 'series') }))
        yield [`${name}: ${label}`, ...cells];
    }
  },
};
