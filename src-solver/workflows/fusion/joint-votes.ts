// Joint label fusion (Wang and others, 2013). Round each place, every atlas offers its patch that is most like the
// target's. Atlases that err alike share one weight, so that a repeated mistake does not win by numbers.
import type { Monitor } from '../../contract/registration.js';
import type { Image } from '../../image/image.js';
import { layerVoxels } from '../../image/slabs.js';
import { kernels } from '../../kernels/generated/fusion.js';
import { type Scope, withScope } from '../../kernels/memory.js';
import { overRows, threadCount } from '../../kernels/runtime.js';
import type { SubjectRows } from '../statistics/subject-store.js';
import { PatchSlab } from './patches.js';
import type { Votes } from './votes.js';

/** As a share of an image's range: a patch with less contrast than this counts as flat, and not as its noise. */
const CONTRAST_FLOOR = 0.015;
/** Wang and others' α. It evens out the weights of atlases that all match well. */
const RIDGE = 0.1;
/** In a patch's standard deviations: a voxel that differs from the target's by this much has half a vote. */
const HALF_VOTE = 0.25;
/** How many values of all the images are held at once. */
const SLAB_VALUES = 1 << 22;
const LEAST_LAYERS = 8;
/** As the kernel lays out a match, and a row of a patch. */
const MATCH = { shift: 0, weight: 1, mean: 2, inverse: 3, length: 4 };
const ROW_LENGTH = 8;

/** On the target's grid. The images span a range of about 1. */
export interface PlacedAtlases {
  images: SubjectRows;
  /** NaN where an atlas does not reach. */
  labels: SubjectRows;
  /** The label that all give a voxel, or NaN. */
  agreed: Float32Array;
}

interface Loaded {
  slab: PatchSlab;
  count: number;
  /** The target, and then the atlases. */
  images: Float32Array;
  labels: Float32Array;
  agreed: Float32Array;
}

function load(scope: Scope, slab: PatchSlab, target: Image, atlases: PlacedAtlases): Loaded {
  const { length } = slab;
  const count = atlases.images.subjects;
  const [images, labels] = [scope.f32((count + 1) * length + ROW_LENGTH), scope.f32(count * length)];
  const agreed = scope.f32(length);
  slab.load(images, (from, values) => values.set(target.data.subarray(from, from + values.length)));
  slab.load(agreed, (from, values) => values.set(atlases.agreed.subarray(from, from + values.length)));
  for (let atlas = 0; atlas < count; atlas++) {
    slab.load(images.subarray((atlas + 1) * length), (from, values) => atlases.images.read(atlas, from, values));
    slab.load(labels.subarray(atlas * length), (from, values) => atlases.labels.read(atlas, from, values));
  }
  return { slab, count, images, labels, agreed };
}

function weigh(scope: Scope, { slab, count, images, labels, agreed }: Loaded): Float32Array {
  const held = (values: Int32Array): Int32Array => {
    const copy = scope.i32(values.length);
    copy.set(values);
    return copy;
  };
  const [rows, shiftCount] = [slab.rowStarts.length, slab.shifts.length];
  const matches = scope.f32(slab.centres.length * (count + 1) * MATCH.length);
  kernels.weighAtlases(overRows(slab.centres.length, count * shiftCount * rows), {
    centres: held(slab.centres),
    images,
    labels,
    agreed,
    length: slab.length,
    atlases: count,
    starts: held(slab.rowStarts),
    rows,
    width: slab.width,
    lanes: scope.f32(ROW_LENGTH).fill(1, 0, slab.width),
    shifts: held(slab.shifts),
    shiftCount,
    floor: CONTRAST_FLOOR,
    ridge: RIDGE,
    patches: scope.f32(threadCount() * ((count + 1) * rows * ROW_LENGTH + 2)),
    systems: scope.f64(threadCount() * count * (count + 1)),
    matches,
  });
  return matches;
}

/** Each atlas's patch votes for all its voxels, and less for those that look unlike the target's. */
function cast(votes: Votes, { slab, count, images, labels }: Loaded, matches: Float32Array): void {
  const { centres, offsets, shifts, voxels, length } = slab;
  for (let index = 0; index < centres.length; index++) {
    const [centre, first] = [centres[index], index * (count + 1) * MATCH.length];
    if (matches[first + MATCH.weight] === 0) continue;
    const [wantedMean, wantedInverse] = [matches[first + MATCH.mean], matches[first + MATCH.inverse]];
    for (let atlas = 0; atlas < count; atlas++) {
      const match = first + (atlas + 1) * MATCH.length;
      const weight = matches[match + MATCH.weight] / matches[first + MATCH.weight];
      if (weight === 0) continue;
      const [mean, inverse] = [matches[match + MATCH.mean], matches[match + MATCH.inverse]];
      const own = atlas * length + centre + shifts[matches[match + MATCH.shift]];
      for (let at = 0; at < offsets.length; at++) {
        const offset = offsets[at];
        const label = labels[own + offset];
        if (voxels[centre + offset] < 0 || Number.isNaN(label)) continue;
        const wanted = (images[centre + offset] - wantedMean) * wantedInverse;
        const error = ((images[length + own + offset] - mean) * inverse - wanted) / HALF_VOTE;
        votes.add(voxels[centre + offset], label, weight / (1 + error * error));
      }
    }
  }
}

/** Adds votes only near places where the atlases differ, or where one label meets another. */
export async function addJointVotes(
  votes: Votes,
  target: Image,
  atlases: PlacedAtlases,
  monitor: Monitor,
): Promise<void> {
  const { grid } = target;
  const depth = grid.size.at(-1)!;
  const layers = Math.max(LEAST_LAYERS, Math.floor(SLAB_VALUES / (2 * atlases.images.subjects * layerVoxels(grid))));
  for (let first = 0; first < depth; first += layers) {
    monitor.onProgress?.({ stage: 'Fusing the labels', fraction: first / depth });
    await monitor.checkpoint?.();
    withScope((scope) => {
      const loaded = load(scope, new PatchSlab(grid, first, Math.min(layers, depth - first)), target, atlases);
      cast(votes, loaded, weigh(scope, loaded));
    });
  }
}
