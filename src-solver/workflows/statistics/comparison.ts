// The comparison of μ between two groups, fed one subject at a time.
import { type Grid, voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import type { Monitor } from '../../contract/registration.js';
import type { GroupSettings } from './group-settings.js';
import { Moments, contrast } from './moments.js';
import { type PermutationTest, permutationTest } from './permutation-test.js';
import { smoothed } from './mu.js';
import { type DifferingRegion, type TestedMaps, differingRegions } from './regions.js';
import type { SubjectStore } from './subject-store.js';

export interface GroupComparison extends TestedMaps, Omit<PermutationTest, 'p'> {
  /** The largest first. */
  regions: DifferingRegion[];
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
    const { data } = smoothed(mu, this.settings.smoothingMm);
    this.moments[side].add(data);
    this.inSecond.push(side === 1);
    const row = new Float32Array(this.tested.length);
    for (let column = 0; column < row.length; column++) row[column] = data[this.tested[column]];
    this.store.append(row);
  }

  async finish(monitor: Monitor): Promise<GroupComparison> {
    const test = await permutationTest(this.store, this.inSecond, this.settings, monitor);
    const p = new Float32Array(voxelCount(this.grid)).fill(1);
    this.tested.forEach((at, column) => (p[at] = test.p[column]));
    const maps = { ...contrast(this.moments[0], this.moments[1]), p };
    return { ...test, ...maps, regions: differingRegions(this.grid, maps) };
  }
}
