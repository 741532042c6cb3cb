/** The running mean and variance at every voxel, by Welford's update. */
export class Moments {
  count = 0;
  readonly mean: Float64Array;
  private readonly squares: Float64Array;

  constructor(length: number) {
    this.mean = new Float64Array(length);
    this.squares = new Float64Array(length);
  }

  add(values: Float32Array): void {
    const { mean, squares } = this;
    const share = 1 / ++this.count;
    for (let at = 0; at < mean.length; at++) {
      const step = values[at] - mean[at];
      mean[at] += step * share;
      squares[at] += step * (values[at] - mean[at]);
    }
  }

  /** With n − 1 below the line. */
  variance(): Float64Array {
    return this.squares.map((sum) => sum / (this.count - 1));
  }
}

export interface Contrast {
  /** The second mean minus the first. */
  difference: Float32Array;
  /** Welch's t, or 0 where neither group varies. */
  t: Float32Array;
}

export function contrast(first: Moments, second: Moments): Contrast {
  const difference = second.mean.map((mean, at) => mean - first.mean[at]);
  const [firstVariance, secondVariance] = [first.variance(), second.variance()];
  const t = difference.map((value, at) => {
    const error = Math.sqrt(firstVariance[at] / first.count + secondVariance[at] / second.count);
    return error > 0 ? value / error : 0;
  });
  return { difference: new Float32Array(difference), t: new Float32Array(t) };
}
