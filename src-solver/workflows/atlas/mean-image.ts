// The mean of the subjects' images and the vote of their labels, gathered one subject at a time.
import { type Grid, voxelCount, voxelVolume } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { statisticsOf } from '../../image/statistics.js';
import { measureMass } from '../../mass/mass.js';
import { AIR } from '../../mass/scale.js';
import { pullDensity } from '../../transform/conserve-mass.js';
import { resample } from '../../transform/resample.js';
import type { DisplacementField } from '../../transform/transform.js';
import type { LabelSet } from '../fusion/label-set.js';
import { type Member, pullMember } from '../fusion/members.js';
import { Votes } from '../fusion/votes.js';
import { median } from '../../numerics/median.js';
import type { Subject } from './survey.js';

export interface AtlasImages {
  image: Image;
  labels?: Image;
}

/** Its values over its gain, and NaN where it has none. */
function pullValues(member: Member, { scale, gain }: Subject, field: DisplacementField): Float32Array {
  const { min, max } = statisticsOf(member.image.data);
  // A cubic spline overshoots at edges, and a CT scanner pads with values far below air.
  const least = scale.kind === 'ct' ? Math.max(min, AIR) : min;
  const { data } = pullMember(member, field, 'cubic');
  return data.map((value) => (scale.sign * (Math.min(max, Math.max(least, value)) - scale.zero)) / gain);
}

/** Its mass, with a total of 1. */
function pullMass({ image, mask }: Member, { scale }: Subject, field: DisplacementField): Float32Array {
  const { data } = pullDensity(measureMass(image, scale, mask).image, field, 'linear', 0);
  const total = statisticsOf(data).sum * voxelVolume(field.grid);
  return data.map((value) => value / total);
}

export class MeanImage {
  private readonly sums: Float64Array;
  private readonly counts: Uint32Array;
  private readonly subjects: Subject[] = [];
  private votes?: Votes;

  /** Without a set of labels, it gathers none. */
  constructor(
    private readonly grid: Grid,
    private readonly conservesMass: boolean,
    private readonly labelSet?: LabelSet,
  ) {
    [this.sums, this.counts] = [new Float64Array(voxelCount(grid)), new Uint32Array(voxelCount(grid))];
  }

  /** @param field From the atlas's grid to the subject. */
  add(member: Member, subject: Subject, field: DisplacementField): void {
    const values = (this.conservesMass ? pullMass : pullValues)(member, subject, field);
    for (let at = 0; at < values.length; at++) {
      if (Number.isNaN(values[at])) continue;
      this.sums[at] += values[at];
      this.counts[at]++;
    }
    this.subjects.push(subject);
    if (!member.labels || !this.labelSet) return;
    const labels = this.labelSet.adopt(member.labels);
    (this.votes ??= new Votes(values.length)).addAll(
      resample(labels, this.grid, { field, interpolation: 'nearest', background: 0 }).data,
    );
  }

  /** In the units of the median subject. */
  mean(): AtlasImages {
    const { grid, sums, counts, subjects, votes } = this;
    const sign = median(subjects.map(({ scale }) => scale.sign)) < 0 ? -1 : 1;
    const alike = subjects.filter(({ scale }) => scale.sign === sign);
    const [zero, gain] = [median(alike.map(({ scale }) => scale.zero)), median(alike.map((subject) => subject.gain))];
    const data = new Float32Array(sums.length);
    for (let at = 0; at < data.length; at++) data[at] = zero + (counts[at] && (sign * gain * sums[at]) / counts[at]);
    return { image: { grid, data }, labels: votes && this.labelSet!.imageOf(grid, votes.winners().labels) };
  }
}
