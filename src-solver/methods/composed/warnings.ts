// The usual mistakes in a chain: a transform the wrong way round, in the wrong place, or made for other images.
import { type Grid, type WorldPoint, indexToWorld, resizeGrid, voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { type Affine, applyAffine, determinant, invertAffine } from '../../image/matrix.js';
import { quantiles } from '../../image/quantiles.js';
import { insideTest, joinedChain, namesOf } from '../../initial/initial.js';
import type { ImagePair, Warning } from '../../contract/registration.js';
import { type Chain, type Link, affineChain } from '../../transform/chain.js';
import { chainField, mapThroughChain, samplePoints } from '../../transform/evaluate-chain.js';
import { resample } from '../../transform/resample.js';

/** The images are compared at about this many points. */
const SAMPLED_VOXELS = 30_000;
const BINS = 16;
/** Another map must have this many times the mutual information to be clearly better. Interpolation alone gives a few per cent. */
const CLEARLY_BETTER = 1.1;
const NOTABLE_UNCOVERED_SHARE = 0.05;

function coarse(grid: Grid): Grid {
  const factor = Math.min(1, (SAMPLED_VOXELS / voxelCount(grid)) ** (1 / grid.size.length));
  return resizeGrid(
    grid,
    grid.size.map((length) => Math.max(2, Math.round(length * factor))),
  );
}

function binned(values: Float32Array, of: Image): Float32Array {
  const [low, high] = quantiles(of.data, [0.002, 0.998]);
  return values.map((value) => Math.min(BINS - 1, Math.max(0, Math.floor((BINS * (value - low)) / (high - low)) || 0)));
}

function entropy(bins: Float32Array): number {
  const shares = new Float64Array(BINS * BINS);
  for (const bin of bins) shares[bin] += 1 / bins.length;
  return shares.reduce((sum, share) => (share > 0 ? sum - share * Math.log(share) : sum), 0);
}

function mutualInformation({ template, reference }: ImagePair, chain: Chain, grid: Grid): number {
  const fixed = binned(resample(reference, grid, { interpolation: 'linear' }).data, reference);
  const moved = resample(template, grid, { field: chainField(chain, grid), interpolation: 'linear' });
  const moving = binned(moved.data, template);
  return entropy(fixed) + entropy(moving) - entropy(fixed.map((bin, i) => BINS * bin + moving[i]));
}

/** The chain through which the images match clearly better than through any other, or −1. */
export function clearlyBest(pair: ImagePair, chains: readonly Chain[]): number {
  const scores = chains.map((chain) => mutualInformation(pair, chain, coarse(pair.reference.grid)));
  return scores.findIndex(
    (score, at) => score > 0 && scores.every((other, rival) => rival === at || score > CLEARLY_BETTER * other),
  );
}

function matchWarnings(pair: ImagePair, global: Affine, grid: Grid): Warning[] {
  const { initial = [] } = pair;
  const own = mutualInformation(pair, joinedChain(initial), grid);
  const rivals: [string, Chain][] = [
    ['the other way round', affineChain(invertAffine(global))],
    ['with no transform at all', []],
  ];
  if (initial.length > 1)
    rivals.unshift(['with the transforms in the opposite order', joinedChain(initial.toReversed())]);
  const better = rivals.find(([, chain]) => mutualInformation(pair, chain, grid) > CLEARLY_BETTER * own);
  if (!better) return [];
  const message =
    `The images match better ${better[0]} than through ${namesOf(initial)}. ` +
    'The transforms must take a point of the reference to the template, in the order given.';
  return [{ code: 'poor-match', message }];
}

/** Where a link has values of its own. */
function supportOf(link: Link): Grid | undefined {
  if (link.kind === 'affine' || link.kind === 'sum') return undefined;
  if (link.kind !== 'spline') return link.grid;
  const { grid, order } = link;
  // Its voxels are the B-spline's whole cells.
  const firstCell = grid.size.map(() => order / 2);
  return {
    ...grid,
    size: grid.size.map((length) => length - order),
    origin: applyAffine(indexToWorld(grid), firstCell),
  };
}

function coverageWarnings({ initial = [] }: ImagePair, referenceMass: Image, grid: Grid): Warning[] {
  const weights = resample(referenceMass, grid, { interpolation: 'linear' }).data;
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  let points: WorldPoint[] = samplePoints(grid, Infinity);
  return initial.flatMap(({ name, chain }) => {
    let uncovered = 0;
    for (const link of chain) {
      const support = supportOf(link);
      if (support) {
        const isInside = insideTest(support);
        const outside = points.reduce((sum, point, i) => (isInside(point) ? sum : sum + weights[i]), 0);
        uncovered = Math.max(uncovered, outside / total);
      }
      points = mapThroughChain([link], points);
    }
    if (!(uncovered > NOTABLE_UNCOVERED_SHARE)) return [];
    const message =
      `${Math.round(100 * uncovered)}% of the reference's mass falls outside the grid of ${name}, which does not deform ` +
      'it there. Check the order of the transforms, and that they were made for these images.';
    return [{ code: 'input', message } as const];
  });
}

export function chainWarnings(pair: ImagePair, global: Affine, referenceMass: Image): Warning[] {
  const grid = coarse(pair.reference.grid);
  const mirrored = {
    code: 'input',
    message: 'The transforms mirror the template, so that left and right change places.',
  } as const;
  return [
    ...(determinant(global.matrix) < 0 ? [mirrored] : []),
    ...matchWarnings(pair, global, grid),
    ...coverageWarnings(pair, referenceMass, grid),
  ];
}
