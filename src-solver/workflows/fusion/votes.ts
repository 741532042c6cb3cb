// Weighted votes for labels, at every voxel. A voxel lists only the labels that it got, so the memory that they take
// depends neither on the number of voters nor on the number of labels.

/** Weights that differ by less than this share are a tie, whatever order they were summed in. */
const TIE = 1e-5;

export interface Winners {
  labels: Float32Array;
  /** The winner's share of the voxel's votes, from 0 to 1. It is 0 where there were none. */
  shares: Float32Array;
}

function doubled<Values extends Int32Array | Float32Array>(values: Values): Values {
  const longer = new (values.constructor as new (length: number) => Values)(2 * values.length);
  longer.set(values);
  return longer;
}

export class Votes {
  /** Each voxel's first entry. Entries count from 1, and 0 ends a list. */
  private readonly first: Int32Array;
  private next: Int32Array;
  private labels: Float32Array;
  private weights: Float32Array;
  private entries = 0;

  constructor(readonly voxels: number) {
    const room = Math.ceil(1.5 * voxels) + 1;
    this.first = new Int32Array(voxels);
    [this.next, this.labels, this.weights] = [new Int32Array(room), new Float32Array(room), new Float32Array(room)];
  }

  add(voxel: number, label: number, weight: number): void {
    let entry = this.first[voxel];
    while (entry && this.labels[entry] !== label) entry = this.next[entry];
    if (!entry) {
      entry = ++this.entries;
      if (entry === this.next.length)
        [this.next, this.labels, this.weights] = [doubled(this.next), doubled(this.labels), doubled(this.weights)];
      this.labels[entry] = label;
      this.next[entry] = this.first[voxel];
      this.first[voxel] = entry;
    }
    this.weights[entry] += weight;
  }

  /** One vote at each voxel, but none where the label is NaN. */
  addAll(labels: Float32Array, weight: number = 1): void {
    for (let voxel = 0; voxel < labels.length; voxel++)
      if (!Number.isNaN(labels[voxel])) this.add(voxel, labels[voxel], weight);
  }

  /** A tie goes to the higher label, so that the background wins none. */
  winners(): Winners {
    const [labels, shares] = [new Float32Array(this.first.length), new Float32Array(this.first.length)];
    for (let voxel = 0; voxel < labels.length; voxel++) {
      let [most, total] = [0, 0];
      for (let entry = this.first[voxel]; entry; entry = this.next[entry]) {
        const weight = this.weights[entry];
        total += weight;
        const isTie = Math.abs(weight - most) <= TIE * most;
        if (isTie ? this.labels[entry] > labels[voxel] : weight > most) labels[voxel] = this.labels[entry];
        most = Math.max(most, weight);
      }
      if (total > 0) shares[voxel] = most / total;
    }
    return { labels, shares };
  }
}
