import { type Suite, atMost } from './suite.js';
import {
  type VolumeCase,
  loadVolumeCase,
  measuredRatio,
  swapped,
  trueRatio,
  withAtrophy,
  withGrowth,
} from './volume-cases.js';

/** `within` is the error allowed, in per cent of the change for a brain and of the ratio for a lesion. */
const CASES: { name: string; load(): Promise<VolumeCase>; within?: number; ofChange?: boolean }[] = [
  { name: 'visits', load: () => loadVolumeCase('visits') },
  { name: 'atrophy', load: () => loadVolumeCase('atrophy'), within: 10, ofChange: true },
  { name: 'growth', load: () => loadVolumeCase('growth'), within: 15 },
  { name: 'brain 1% smaller', load: () => withAtrophy(0.01, 1), within: 10, ofChange: true },
  { name: 'brain 4% smaller', load: () => withAtrophy(0.04, 2), within: 10, ofChange: true },
  { name: 'dark lesion, 5 to 7 mm', load: () => withGrowth([7, 5], 0.5, 3), within: 15 },
  { name: 'bright lesion, 9 to 7 mm', load: () => withGrowth([7, 9], 1.4, 4), within: 15 },
];

export const symmetric: Suite = {
  title: 'Volume ratios by anatomical alignment, each way round',
  columns: ['Case', 'True', 'One-way', 'Symmetric', 'Error or gap', 'Target'],
  async *rows({ wants }) {
    for (const { name, load, within, ofChange } of CASES.filter((one) => wants(one.name))) {
      const visits = await load();
      const eachWay = async (isSymmetric: boolean): Promise<number[]> => [
        await measuredRatio(visits, isSymmetric),
        1 / (await measuredRatio(swapped(visits), isSymmetric)),
      ];
      const [plain, found, truth] = [await eachWay(false), await eachWay(true), trueRatio(visits)];
      const miss = Math.max(...found.map((ratio) => Math.abs(ratio - truth)));
      const verdict = within
        ? atMost((100 * miss) / (ofChange ? Math.abs(1 - truth) : truth), within, '%')
        : atMost(Math.abs(found[0] - found[1]), 0.001, '');
      const texts = [plain, found].map((ratios) => ratios.map((ratio) => ratio.toFixed(4)).join(' and '));
      yield [name, within ? truth.toFixed(4) : '', ...texts, ...verdict];
    }
  },
};
