// Speed and accuracy beside elastix.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { createGrid, resizeGrid } from '../src-solver/image/grid.js';
import type { Image } from '../src-solver/image/image.js';
import { resample } from '../src-solver/transform/resample.js';
import { ANATOMICAL_CASES, isAvailable } from './anatomical-cases.js';
import { writeCohort } from './cohort-files.js';
import { CLI, LEAN, lastErrors, runElastix, runOurs, writePair } from './contenders.js';
import type { KnownPair } from './known-warps.js';
import { alternate, median, timed } from './process.js';
import { loadRealImages, loadRealPair } from './real-pairs.js';
import { type Suite, atLeast, atMost, figure } from './suite.js';
import { compressedHead } from './transport-cases.js';

/** `brains`, enlarged with cubic splines. */
export async function brainsAt(side: number): Promise<KnownPair> {
  const enlarge = (image: Image): Image => ({
    grid: createGrid([side, side]),
    data: resample(image, resizeGrid(image.grid, [side, side]), { interpolation: 'cubic' }).data,
  });
  const { template, reference } = await loadRealImages('brains');
  return { pair: { template: enlarge(template), reference: enlarge(reference) }, truth: [] };
}

const SPEED_CASES: [name: string, method: string, target: number, load: () => Promise<KnownPair>][] = [
  ['brains 256²', 'transport', 4, () => brainsAt(256)],
  ['brains 512²', 'transport', 4, () => brainsAt(512)],
  ['brains 1024²', 'transport', 3, () => brainsAt(1024)],
  ['lung', 'transport', 2, () => loadRealPair('lung')],
  ['lesion', 'anatomical', 2, () => loadRealPair('lesion')],
  ['lung', 'anatomical', 1.5, () => loadRealPair('lung')],
];

export const speed: Suite = {
  title: 'The whole command, with --save displacement,warped',
  columns: ['Case', 'Ours', 'Solve', 'elastix', 'Faster by', 'Target', 'Our memory', 'elastix memory'],
  async *rows({ folder, runs, wants }) {
    for (const [name, method, target, load] of SPEED_CASES) {
      if (!wants(`${method}, ${name}`)) continue;
      const files = await writePair(mkdtempSync(join(folder, 'pair-')), await load());
      const [ours, peer] = await alternate(runs, [
        () => runOurs(files, ['--method', method, ...LEAN]),
        () => runElastix(files),
      ]);
      const times = [ours.seconds, ours.solve, peer.seconds].map((seconds) => figure(seconds, ' s'));
      const memory = [ours, peer].map(({ megabytes }) => figure(megabytes, ' MB'));
      yield [`${method}, ${name}`, ...times, ...atLeast(peer.seconds / ours.seconds, target), ...memory];
    }
  },
};

const ACCURACY_CASES = [
  {
    name: 'brain-compressed',
    method: 'transport',
    limit: 0.3,
    unit: 'px',
    mmPerUnit: 1,
    needs: [],
    load: () => loadRealPair('brain-compressed'),
  },
  compressedHead,
  ...ANATOMICAL_CASES,
];

export const accuracy: Suite = {
  title: 'Mean landmark error, on default settings',
  columns: ['Case', 'Ours', 'Target', 'elastix', 'Our time', 'elastix time'],
  async *rows({ folder, wants }) {
    for (const { name, method, limit, unit, mmPerUnit, load } of ACCURACY_CASES.filter(isAvailable)) {
      if (!wants(`${method}, ${name}`)) continue;
      const files = await writePair(mkdtempSync(join(folder, 'pair-')), await load());
      const usages = [await runOurs(files, ['--method', method, ...LEAN]), await runElastix(files)];
      const [ours, peer] = (await lastErrors(files)).map((error) => error / mmPerUnit);
      const times = usages.map(({ seconds }) => figure(seconds, ' s'));
      yield [`${method}, ${name}`, ...atMost(ours, limit, ` ${unit}`), figure(peer, ` ${unit}`), ...times];
    }
  },
};

const ELASTIX_SUBJECTS = 5;

export const cohort: Suite = {
  title: `A cohort of 256² pairs, with every file saved. The elastix loop is 200 times its median over ${ELASTIX_SUBJECTS} pairs`,
  columns: ['Measure', 'Figures', 'Ratio', 'Target'],
  async *rows({ folder }) {
    const usages = [];
    const peer: number[] = [];
    for (const subjects of [20, 200]) {
      const home = join(folder, `cohort-${subjects}`);
      const { manifest, reference, templates } = await writeCohort(home, { subjects, size: 256 });
      for (const template of templates.slice(peer.length, ELASTIX_SUBJECTS)) {
        peer.push((await runElastix({ template, reference, folder: home })).seconds);
      }
      usages.push(await timed(process.execPath, [CLI, 'batch', manifest, '--out', join(home, 'out'), '--quiet']));
    }
    const [[few, many], loop] = [usages, 200 * median(peer)];
    const both = (a: number, b: number, unit: string): string => `${figure(a, unit)}, ${figure(b, unit)}`;
    yield ['Time, 200 pairs and 20', both(many.seconds, few.seconds, ' s'), ...atMost(many.seconds / few.seconds, 11)];
    yield [
      'Memory, 200 pairs and 20',
      both(many.megabytes, few.megabytes, ' MB'),
      ...atMost(many.megabytes / few.megabytes, 1.25),
    ];
    yield ['The elastix loop and ours', both(loop, many.seconds, ' s'), ...atLeast(loop / many.seconds, 10)];
  },
};
