// Finds the members that still look unlike the reference once they are registered to it.
import type { Monitor } from '../../contract/registration.js';
import { blur } from '../../image/filter.js';
import { voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { wholeField } from '../../transform/sample.js';
import { median } from '../../numerics/median.js';
import { findOutliers } from '../statistics/outliers.js';
import { type LeftOut, type Match, type Members, pullMember, withReasons } from './members.js';

/**
 * The band of detail that is compared, as Gaussian deviations in shares of the image's side. Finer detail is noise, and
 * coarser detail is the outline, which a deformation gives to any image.
 */
const BAND = { fine: 1 / 200, coarse: 1 / 50, leastVoxels: 0.7 };
/** A stray has less than this share of the median likeness. In a group too small for statistics, less than `alone`. */
const STRAY = { share: 0.8, alone: 0.5, leastSpread: 0.02 };

function detailOf(image: Image): Float32Array {
  const { spacing } = image.grid;
  const sideMm = spacing.reduce((all, step) => all * step, voxelCount(image.grid)) ** (1 / spacing.length);
  const fineMm = Math.max(BAND.fine * sideMm, BAND.leastVoxels * Math.min(...spacing));
  const [fine, coarse] = [fineMm, (fineMm * BAND.coarse) / BAND.fine].map(
    (mm) =>
      blur(
        image,
        spacing.map((step) => mm / step),
      ).data,
  );
  return fine.map((value, at) => value - coarse[at]);
}

/** Fills the gaps with the reference, on the image's scale, so that their edges add no detail. */
function continued(data: Float32Array, reference: Float32Array): Float32Array {
  let [count, x, y, xx, xy] = [0, 0, 0, 0, 0];
  for (let at = 0; at < data.length; at++) {
    if (Number.isNaN(data[at])) continue;
    count++;
    x += reference[at];
    y += data[at];
    xx += reference[at] ** 2;
    xy += reference[at] * data[at];
  }
  const slope = (count * xy - x * y) / (count * xx - x * x) || 0;
  const intercept = (y - slope * x) / count || 0;
  return data.map((value, at) => (Number.isNaN(value) ? intercept + slope * reference[at] : value));
}

/** Gives the correlation of an image's detail with the reference's, from −1 to 1. NaN marks a voxel that the image lacks. */
function likenessTo(reference: Image): (image: Image) => number {
  const wanted = detailOf(reference);
  return ({ grid, data }) => {
    const own = detailOf({ grid, data: continued(data, reference.data) });
    let [both, ofOwn, ofWanted] = [0, 0, 0];
    for (let at = 0; at < own.length; at++) {
      if (Number.isNaN(data[at])) continue;
      both += own[at] * wanted[at];
      ofOwn += own[at] ** 2;
      ofWanted += wanted[at] ** 2;
    }
    return both / Math.sqrt(ofOwn * ofWanted) || 0;
  };
}

/** For each likeness, a sentence if it is far below the others. */
function judgeLikeness(likenesses: readonly number[], reference: string): (string | undefined)[] {
  const [usual, isFar] = [median(likenesses), findOutliers(likenesses, () => STRAY.leastSpread)];
  return likenesses.map((likeness, at) =>
    likeness < (isFar[at] ? STRAY.share : STRAY.alone) * usual && usual > 0
      ? `Once registered, its detail correlates with ${reference} by only ${likeness.toFixed(2)}, where ${usual.toFixed(2)} is usual.`
      : undefined,
  );
}

/** @param title What a sentence calls the reference. */
export async function findUnlike(
  members: Members,
  matches: readonly Match[],
  reference: Image,
  title: string,
  { checkpoint }: Monitor,
): Promise<{ likenesses: number[]; strays: LeftOut[] }> {
  const [likeness, likenesses] = [likenessTo(reference), [] as number[]];
  for (const { id, load } of matches) {
    await checkpoint?.();
    likenesses.push(likeness(pullMember(await members.read(id), wholeField(await load()), 'linear')));
  }
  return { likenesses, strays: withReasons(matches, judgeLikeness(likenesses, title)) };
}
