// The comparison of μ between two groups, fed one subject at a time.
import { blur } from '../../image/filter.js';
import { type Grid, type WorldPoint, indexToWorld, size3, voxelCount, voxelVolume } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { applyAffine } from '../../image/matrix.js';
import type { Monitor } from '../../contract/registration.js';
import type { GroupSettings } from './group-settings.js';
import { Moments, contrast } from './moments.js';
import { type PermutationTest, permutationTest } from './permutation-test.js';
import { connectedRegions } from './regions.js';
import { isSignificant, roundedP } from './significance.js';
import type { SubjectStore } from './subject-store.js';

const FWHM_PER_SIGMA = Math.sqrt(8 * Math.LN2);

/** Voxels that touch, differ significantly, and do so in the same direction. */
export interface DifferingRegion {
  voxels: number;
  /** In mm³, or mm² in 2D. */
  size: number;
  /** Where |t| is largest. */
  peak: WorldPoint;
  peakT: number;
  p: number;
  /** Of μ, over the region. */
  meanDifference: number;
}

interface Maps {
  /** The second group minus the first. */
  difference: Float32Array;
  t: Float32Array;
  /** Corrected; 1 where nothing was tested. */
  p: Float32Array;
}

export interface Comparison extends Maps, Omit<PermutationTest, 'p'> {
  /** The largest first. */
  regions: DifferingRegion[];
}

function differingRegions(grid: Grid, { difference, t, p }: Maps): DifferingRegion[] {
  const [width, height] = size3(grid);
  const signs = Int8Array.from(p, (value, at) => (isSignificant(value) ? Math.sign(difference[at]) : 0));
  const regions = connectedRegions(grid, signs).map((voxels) => {
    const peak = voxels.reduce((best, at) => (Math.abs(t[at]) > Math.abs(t[best]) ? at : best));
    const index = [peak % width, Math.floor(peak / width) % height, Math.floor(peak / (width * height))];
    return {
      voxels: voxels.length,
      size: voxels.length * voxelVolume(grid),
      peak: applyAffine(indexToWorld(grid), index),
      peakT: t[peak],
      p: roundedP(p[peak]),
      meanDifference: voxels.reduce((sum, at) => sum + difference[at], 0) / voxels.length,
    };
  });
  return regions.toSorted((a, b) => b.voxels - a.voxels);
}

export class GroupComparer {
  private readonly moments: Moments[];
  private readonly inSecond: boolean[] = [];

  /** @param tested The positions of the voxels to test. The store has as many columns. */
  constructor(
    private readonly grid: Grid,
    private readonly tested: Int32Array,
    private readonly store: SubjectStore,
    private readonly settings: GroupSettings,
  ) {
    this.moments = [new Moments(voxelCount(grid)), new Moments(voxelCount(grid))];
  }

  add(mu: Image, side: 0 | 1): void {
    const sigmas = this.grid.spacing.map((step) => this.settings.smoothingMm / FWHM_PER_SIGMA / step);
    const { data } = this.settings.smoothingMm > 0 ? blur(mu, sigmas) : mu;
    this.moments[side].add(data);
    this.inSecond.push(side === 1);
    const row = new Float32Array(this.tested.length);
    for (let column = 0; column < row.length; column++) row[column] = data[this.tested[column]];
    this.store.append(row);
  }

  async finish(monitor: Monitor): Promise<Comparison> {
    const test = await permutationTest(this.store, this.inSecond, this.settings, monitor);
    const p = new Float32Array(voxelCount(this.grid)).fill(1);
    this.tested.forEach((at, column) => (p[at] = test.p[column]));
    const maps = { ...contrast(this.moments[0], this.moments[1]), p };
    return { ...test, ...maps, regions: differingRegions(this.grid, maps) };
  }
}
