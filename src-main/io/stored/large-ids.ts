// Images are held as float32, which would merge neighbouring ids above 2²⁴. Each such id gets a stand-in that it holds.
import type { Label } from '../../../src-solver/image/labels.js';
import { Unreadable } from '../files/file-errors.js';

/** Above this, float32 no longer holds every whole number. */
export const LARGEST_EXACT = 2 ** 24;

/** Well within the even numbers from 2²⁴ to 2²⁵, which are the stand-ins. */
const MOST_LARGE_IDS = 2 ** 20;

export class TooManyIds extends Unreadable {}

/** The stand-ins of one file, which are the same in all its frames. */
export class LargeIds {
  private readonly values = new Map<number, number>();

  /** The number to hold for a stored one. */
  hold(id: number): number {
    if (Math.abs(id) <= LARGEST_EXACT || !Number.isInteger(id)) return id;
    const known = this.values.get(id);
    if (known !== undefined) return known;
    if (!Number.isSafeInteger(id)) throw new TooManyIds('has labels beyond 2⁵³, which cannot be kept. Renumber them.');
    if (this.values.size === MOST_LARGE_IDS) {
      throw new TooManyIds(
        `has over ${MOST_LARGE_IDS.toLocaleString('en')} different labels beyond ${LARGEST_EXACT.toLocaleString('en')}. Renumber them.`,
      );
    }
    const value = LARGEST_EXACT + 2 * (this.values.size + 1);
    this.values.set(id, value);
    return value;
  }

  holdAll(samples: ArrayLike<number | bigint>): Float32Array {
    const values = new Float32Array(samples.length);
    for (let i = 0; i < values.length; i++) values[i] = this.hold(Number(samples[i]));
    return values;
  }

  labels(): Label[] {
    return Array.from(this.values, ([id, value]) => ({ id, value }));
  }
}

/** The ids that stand-ins stand for, by value. */
export function standIns(labels: readonly Label[] = []): Map<number, number> {
  return new Map(labels.filter(({ id, value }) => id !== value).map(({ id, value }) => [value, id]));
}

/** The range and mean of the ids themselves. */
export function idStatistics(
  planes: readonly Float32Array[],
  ids: ReadonlyMap<number, number>,
): { min: number; max: number; mean: number } {
  let [min, max, sum] = [Infinity, -Infinity, 0];
  for (const plane of planes) {
    for (const value of plane) {
      const id = value > LARGEST_EXACT ? (ids.get(value) ?? value) : value;
      [min, max] = [Math.min(min, id), Math.max(max, id)];
      sum += id;
    }
  }
  return { min, max, mean: sum / (planes.length * planes[0].length) };
}
