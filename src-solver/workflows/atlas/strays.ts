// Finds the subjects that would spoil an atlas. One that is merely unusual, with large ventricles say, belongs in it.
import type { Monitor } from '../../contract/registration.js';
import type { Image } from '../../image/image.js';
import { invertAffine } from '../../image/matrix.js';
import { composeAffineAfter } from '../../transform/field.js';
import { wholeField } from '../../transform/sample.js';
import { type LeftOut, type Match, withReasons } from '../fusion/members.js';
import { median } from '../../numerics/median.js';
import { findOutliers } from '../statistics/outliers.js';
import { typicalLength } from './mean-shape.js';

/** Under transport, a stray's mass moves this many times as far as the median subject's, and by a voxel at least. */
const FAR = { times: 4, leastVoxels: 1 };

/** Transport turns any image into the atlas, so only the length of its map can tell. */
export async function findDistant(matches: readonly Match[], mass: Image, { checkpoint }: Monitor): Promise<LeftOut[]> {
  const lengths: number[] = [];
  for (const { load } of matches) {
    await checkpoint?.();
    const transform = await load();
    lengths.push(typicalLength(composeAffineAfter(invertAffine(transform.global), wholeField(transform)), mass));
  }
  const [usual, isFar] = [median(lengths), findOutliers(lengths, () => 0)];
  const reasons = lengths.map((length, at) =>
    isFar[at] && length > Math.max(FAR.times * usual, FAR.leastVoxels)
      ? `Its mass moves by ${length.toPrecision(2)} voxels to match the atlas, where ${usual.toPrecision(2)} is usual.`
      : undefined,
  );
  return withReasons(matches, reasons);
}
