import { subtract } from '../src-solver/image/matrix.js';
import { withScope } from '../src-solver/kernels/memory.js';
import { measureMasses } from '../src-solver/mass/masses.js';
import { contrastScales } from '../src-solver/mass/scale.js';
import type { Change } from '../src-solver/contract/method-reports.js';
import { matchIntensities } from '../src-solver/methods/change/matching.js';
import { rankChanges } from '../src-solver/methods/change/ranking.js';
import { alignedScans, blurred, voxelMm } from '../src-solver/methods/change/scans.js';
import { resolveOptions } from '../src-solver/methods/schema.js';
import { register } from '../src-solver/workflows/pair/register.js';
import type { ImagePair, Registration } from '../src-solver/contract/registration.js';
import { headAt } from './anatomical-cases.js';
import { loadFollowUp, twoVisits, withLesion } from './change-cases.js';
import { loadRealImages } from './real-pairs.js';
import { type Suite, figure } from './suite.js';

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const LESION = { sigmaMm: 4, height: 0.4 };

const findChanges = (pair: ImagePair, check: boolean = true): Promise<Registration> =>
  register(pair, resolveOptions({ method: 'change', check }));

/** The same prepared scans and ranking, but for doubt, with a difference blurred by 0.7 voxel in place of transport. */
function bySubtraction(pair: ImagePair, { transform }: Registration): Change[] {
  const [scans, unit] = withScope((scope) => {
    const masses = measureMasses(scope, pair, 'auto', contrastScales);
    return [alignedScans(pair, masses, transform.field()), masses.reference.typical] as const;
  });
  matchIntensities(scans, false);
  const { grid, before, after } = scans;
  const gaps = after.map((value, at) => value - before[at]);
  const { changes } = rankChanges(scans, blurred(grid, gaps, 0.7 * voxelMm(scans)), () => 0);
  return changes.map((change) => ({ ...change, amount: unit * change.amount }));
}

async function secondsOf<Value>(work: () => Promise<Value>): Promise<[Value, number]> {
  const startedAt = performance.now();
  return [await work(), (performance.now() - startedAt) / 1000];
}

async function* followUpRows(name: string): AsyncGenerator<string[]> {
  const { pair, isHit } = await loadFollowUp(name);
  const hits = (changes: Change[] = []): string =>
    `${changes.slice(0, 10).filter(isHit).length} of ${Math.min(10, changes.length)} (${changes.length} listed)`;
  const [masked, seconds] = await secondsOf(() => findChanges(pair));
  yield [name, 'Surest ten on a mark', hits(masked.report.changes), hits(bySubtraction(pair, masked))];
  const bare = { ...pair, referenceMask: undefined };
  const unmasked = await findChanges(bare);
  yield [
    `${name}, no mask`,
    'Surest ten on a mark',
    hits(unmasked.report.changes),
    hits(bySubtraction(bare, unmasked)),
  ];
  const [, aligning] = await secondsOf(() => register(pair, resolveOptions({ method: 'anatomical' })));
  yield [name, 'Time over anatomical', figure(seconds / aligning, '×'), ''];
}

async function* plantedRows(
  name: string,
  pairOf: (seed: number) => ImagePair,
  seeds: number[],
): AsyncGenerator<string[]> {
  const ways = [0, 1].map(() => ({ first: 0, quiet: 0, worstError: 0 }));
  const bothWays = async (pair: ImagePair): Promise<Change[][]> => {
    const registration = await findChanges(pair, false);
    return [registration.report.changes!, bySubtraction(pair, registration)];
  };
  for (const seed of seeds) {
    const healthy = pairOf(seed);
    const { image, lesion } = withLesion(healthy.reference, seed, LESION.sigmaMm, LESION.height);
    const [without, withIt] = [await bothWays(healthy), await bothWays({ ...healthy, reference: image })];
    ways.forEach((way, at) => {
      const top = withIt[at].at(0);
      if (top && Math.hypot(...subtract(top.peak, lesion.centre)) < 2 * LESION.sigmaMm) way.first++;
      if (without[at].length === 0) way.quiet++;
      way.worstError = Math.max(way.worstError, Math.abs((top?.amount ?? 0) / lesion.amount - 1));
    });
  }
  yield [name, 'Lesion ranked first', ...ways.map(({ first }) => `${first} of ${seeds.length}`)];
  yield [name, 'Worst error of its amount', ...ways.map(({ worstError }) => figure(100 * worstError, '%'))];
  yield [name, 'Nothing listed without it', ...ways.map(({ quiet }) => `${quiet} of ${seeds.length}`)];
}

export const change: Suite = {
  title: 'What changed: by transport, and by subtracting the same prepared scans',
  columns: ['Case', 'Figure', 'Transport', 'Subtraction'],
  async *rows({ wants }) {
    for (const name of ['follow-up', 'follow-up-2'].filter(wants)) yield* followUpRows(name);
    const [warped, head] = [await loadRealImages('brain-warped'), await headAt(2)];
    if (wants('brain-warped')) yield* plantedRows('brain-warped', () => warped, SEEDS);
    if (wants('slice with fresh noise'))
      yield* plantedRows('slice with fresh noise', (seed) => twoVisits(warped.template, seed, 0), SEEDS);
    if (wants('head under warp, noise and bias'))
      yield* plantedRows('head under warp, noise and bias', (seed) => twoVisits(head, seed, 3), SEEDS);
  },
};
