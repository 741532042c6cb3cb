// How the cost grows with the image and falls with the threads, and how near the smoother is to the memory's limit.
import { join } from 'node:path';
import { setThreads } from '../src-main/runtime/threads.js';
import { headVolumePair } from '../src-shared/samples/head.js';
import { createGrid, resizeGrid } from '../src-solver/image/grid.js';
import type { Image } from '../src-solver/image/image.js';
import { withScopeAsync } from '../src-solver/kernels/memory.js';
import { lazy } from '../src-solver/support/lazy.js';
import { resolveOptions } from '../src-solver/methods/schema.js';
import { register } from '../src-solver/workflows/pair/register.js';
import type { ImagePair, Registration } from '../src-solver/contract/registration.js';
import { Equation } from '../src-solver/methods/transport/equation.js';
import { Jacobian } from '../src-solver/methods/transport/jacobian.js';
import { wassersteinDistance } from '../src-solver/methods/transport/wasserstein.js';
import { measureMass } from '../src-solver/mass/mass.js';
import { resample } from '../src-solver/transform/resample.js';
import { loadRealPair } from './real-pairs.js';
import { CORES, LEAN, type PairFiles, lastSummary, runOurs, writePair } from './contenders.js';
import { brainsAt, lungAt } from './enlarged-pairs.js';
import type { KnownPair } from './known-warps.js';
import { alternate, median } from './process.js';
import { type Suite, figure } from './suite.js';

/** 0.5 and 5 million voxels. */
const TENFOLD_SIZES = [
  [69, 94, 77],
  [149, 202, 166],
];

type Side = [files: () => Promise<PairFiles>, flags: string[]];
type Comparison = [name: string, first: Side, second: Side];

function ratioRow(name: string, first: number, second: number, unit: string = ' s'): string[] {
  return [name, `${figure(first, unit)}, ${figure(second, unit)}`, figure(first / second, '×')];
}

/** As the app's engine does when the floor slider moves by a stop: the median seconds of a following solve and a fresh one. */
async function followFloor(pair: ImagePair, runs: number): Promise<[number, number]> {
  setThreads(CORES);
  let previous: Registration | undefined;
  const at = (floor: number, follows: boolean) => async () => {
    const started = performance.now();
    previous = await register(
      pair,
      resolveOptions({ floor, check: false }),
      {},
      { previous: follows ? previous : undefined },
    );
    return { seconds: (performance.now() - started) / 1000 };
  };
  const [fresh, following] = await alternate(runs + 2, [at(0.03, false), at(0.04, true)]);
  return [following.seconds, fresh.seconds];
}

/** The median seconds of the distance alone, and of the solve that includes it. */
async function distanceAndSolve(pair: ImagePair, runs: number): Promise<[number, number]> {
  setThreads(CORES);
  const [template, reference] = [pair.template, pair.reference].map((image) => measureMass(image, 'auto').image);
  const timed = (work: () => Promise<unknown>) => async () => {
    const started = performance.now();
    await work();
    return { seconds: (performance.now() - started) / 1000 };
  };
  const [distance, solve] = await alternate(runs, [
    timed(() => wassersteinDistance(template, reference)),
    timed(() => register(pair, resolveOptions({ check: false }))),
  ]);
  return [distance.seconds, solve.seconds];
}

export const scaling: Suite = {
  title: 'One cost over another',
  columns: ['Measure', 'Figures', 'Ratio'],
  async *rows({ folder, runs, wants }) {
    const filesOf = (name: string, load: () => Promise<KnownPair>): (() => Promise<PairFiles>) =>
      lazy(async () => writePair(join(folder, name), await load()));
    const lung = filesOf('lung', () => loadRealPair('lung'));
    const [small, large] = [256, 2048].map((side) => filesOf(`brains-${side}`, () => brainsAt(side)));
    const [few, many] = TENFOLD_SIZES.map((size) => filesOf(`lung-${size[0]}`, () => lungAt(size)));
    const byMethod = (method: string): Comparison[] => {
      const checked = ['--method', method, '--save', 'displacement,warped'];
      const lean = ['--method', method, ...LEAN];
      return [
        [
          `threads, 1 over 2: ${method}, lung`,
          [lung, [...lean, '--threads', '1']],
          [lung, [...lean, '--threads', '2']],
        ],
        [`check, with over without: ${method}, lung`, [lung, checked], [lung, lean]],
        [`voxels, ten times: ${method}, lung`, [many, lean], [few, lean]],
      ];
    };
    const comparisons: Comparison[] = [
      ['files, all over two: transport, 256²', [small, ['--no-check']], [small, LEAN]],
      [
        'threads, 1 over 2: transport, 2048²',
        [large, [...LEAN, '--threads', '1']],
        [large, [...LEAN, '--threads', '2']],
      ],
      ...byMethod('transport'),
      ...byMethod('anatomical'),
    ];
    for (const [name, ...sides] of comparisons.filter(([name]) => wants(name))) {
      const [first, second] = await alternate(
        runs,
        sides.map(
          ([files, flags]) =>
            async () =>
              runOurs(await files(), flags),
        ),
      );
      yield ratioRow(name, first.seconds, second.seconds);
      if (name.startsWith('voxels')) yield ratioRow(`${name}, memory`, first.megabytes, second.megabytes, ' MB');
    }
    for (const [name, load] of [
      ['brains 1024²', () => brainsAt(1024)],
      ['lung', () => loadRealPair('lung')],
    ] as const) {
      const row = `Wasserstein distance over the whole solve: ${name}`;
      if (wants(row)) yield ratioRow(row, ...(await distanceAndSolve((await load()).pair, runs)));
    }
    const floor = 'floor, changed over fresh: 512²';
    if (wants(floor)) yield ratioRow(floor, ...(await followFloor((await brainsAt(512)).pair, runs)));
  },
};

export const volumes: Suite = {
  title: 'The generated head at growing sizes, with every file saved',
  columns: ['Size', 'Time', 'Steps on the finest level', 'Cycles a step', 'Memory'],
  async *rows({ folder, wants }) {
    const source = headVolumePair(2);
    for (const side of [32, 64, 128, 256].filter((length) => wants(`${length}³`))) {
      const size = [side, side, side];
      const resized = (image: Image): Image => {
        const { grid, data } = resample(image, resizeGrid(image.grid, size), { interpolation: 'linear' });
        return { grid: createGrid(size, { spacing: grid.spacing }), data };
      };
      const pair = { template: resized(source.template), reference: resized(source.reference) };
      const files = await writePair(join(folder, `head-${side}`), { pair, truth: [] });
      const { seconds, megabytes } = await runOurs(files, []);
      const { iterations } = lastSummary(files);
      const finest = iterations.filter(({ level }) => level === iterations.at(-1)!.level);
      const cycles = finest.reduce((sum, step) => sum + step.cycles, 0) / finest.length;
      yield [`${side}³`, figure(seconds, ' s'), String(finest.length), figure(cycles), figure(megabytes / 1000, ' GB')];
    }
  },
};

function gigabytesPerSecond(bytes: number, work: () => void): number {
  const rates = Array.from({ length: 15 }, () => {
    const started = performance.now();
    work();
    return bytes / 1e6 / (performance.now() - started);
  });
  return median(rates);
}

/** A sweep reads the stencil and b, and reads and writes x. A copy reads and writes. */
function smootherRates(size: number[]): Promise<[number, number]> {
  return withScopeAsync(async (scope) => {
    const ones = size.map(() => 1);
    const density = new Float32Array(size.reduce((count, length) => count * length)).fill(1);
    const level = { size, spacing: ones, stretch: ones, mirrored: false, template: density, reference: density };
    const equation = new Equation(scope, level, 'accurate');
    equation.evaluate();
    const jacobian = new Jacobian(scope, equation);
    await jacobian.update(0);
    const { multigrid } = jacobian;
    const [b, x] = [scope.f32(equation.lattice.length), scope.f32(equation.lattice.length)];
    const copy = scope.u8(multigrid.stencil.length);
    return [
      gigabytesPerSecond(copy.length + 3 * b.byteLength, () => multigrid.smooth(b, x, false)),
      gigabytesPerSecond(2 * copy.length, () => copy.set(multigrid.stencil)),
    ];
  });
}

export const bandwidth: Suite = {
  title: 'The smoother beside a plain memory copy on one thread',
  columns: ['Grid', 'Threads', 'Smoother', 'Copy', 'Share'],
  async *rows() {
    for (const size of [
      [2048, 2048],
      [160, 160, 160],
    ]) {
      for (const threads of [1, 2]) {
        setThreads(threads);
        const [smoother, copy] = await smootherRates(size);
        yield [
          size.join(' × '),
          String(threads),
          figure(smoother, ' GB/s'),
          figure(copy, ' GB/s'),
          figure(smoother / copy),
        ];
      }
    }
    setThreads(1);
  },
};
