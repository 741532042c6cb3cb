// Where in an image the subject lies. A small subject in a wide field, or a small mask, would vanish on a coarse level.
import { indexToWorld, size3 } from '../../image/grid.js';
import { applyAffine, product } from '../../image/matrix.js';
import { statisticsOf } from '../../image/statistics.js';
import { type Scope, withScope } from '../../kernels/memory.js';
import { MARGIN, createLevel, spacingFor } from './level.js';
import { band, separable } from './separable.js';
import type { Source } from './source.js';

interface Framing {
  /** The size of the level that is surveyed. */
  voxels: number;
  /** The subject stands out from the median by this share of the most that anything does. */
  contrast: number;
  /** The room left on each side, as a share of the subject's size. */
  surround: number;
}

const SUBJECT: Framing = { voxels: 16_000, contrast: 0.15, surround: 0.2 };
/** Even noise exceeds this, so only a blank background is cut, as round a skull-stripped brain. */
const CONTENT: Framing = { voxels: 200_000, contrast: 1e-4, surround: 0.02 };
/** A box that keeps more of the image than this is not worth cutting. */
const LARGEST_SHARE = 0.5;

/** For each axis, the first voxel and the one after the last. */
type Box = [number, number][];

function subjectBox(source: Source, { voxels, contrast, surround }: Framing): Box {
  return withScope((scope) => {
    const { grid, nodes, support } = createLevel(scope, source, spacingFor(source.grid, voxels));
    const [width, height] = size3({ size: grid.size.map((length) => length + 2 * MARGIN) });
    const sample = new Float32Array(Math.ceil(nodes.length / 7));
    for (let at = 0; at < sample.length; at++) sample[at] = nodes[7 * at];
    const median = sample.sort()[Math.floor(nodes.length / 14)];
    const prominence = scope.f32From(support);
    if (!source.support) for (let at = 0; at < nodes.length; at++) prominence[at] *= Math.abs(nodes[at] - median);
    const threshold = contrast * statisticsOf(prominence).max;
    const [low, high] = [Infinity, -Infinity].map((value) => [value, value, value]);
    const include = (axis: number, node: number): void => {
      low[axis] = Math.min(low[axis], node - MARGIN);
      high[axis] = Math.max(high[axis], node - MARGIN + 1);
    };
    for (let row = 0; row < nodes.length / width; row++) {
      let [first, last] = [0, width - 1];
      while (first < width && prominence[row * width + first] < threshold) first++;
      if (first === width) continue;
      while (prominence[row * width + last] < threshold) last--;
      include(0, first);
      include(0, last);
      include(1, row % height);
      include(2, Math.floor(row / height));
    }
    return source.grid.size.map((length, axis) => {
      const [ratio, room] = [length / grid.size[axis], 2 + surround * (high[axis] - low[axis])];
      return [
        Math.max(0, Math.floor((low[axis] - room) * ratio)),
        Math.min(length, Math.ceil((high[axis] + room) * ratio)),
      ];
    });
  });
}

/** The part of the source in a box, or the source itself if that is most of it. */
function crop(scope: Scope, source: Source, box: Box): Source {
  const size = box.map(([first, end]) => end - first);
  if (product(size) > LARGEST_SHARE * product(source.grid.size)) return source;
  const bands = box.map(([first], axis) =>
    band(source.grid.size[axis], size[axis], (voxel) => ({ first: first + voxel, weights: [1] })),
  );
  const cut = (values: Float32Array): Float32Array => {
    const part = scope.f32(product(size));
    withScope((scratch) => separable(scratch, bands)(values, part));
    return part;
  };
  const origin = applyAffine(
    indexToWorld(source.grid),
    box.map(([first]) => first),
  );
  return {
    grid: { ...source.grid, size, origin },
    values: cut(source.values),
    support: source.support && cut(source.support),
  };
}

/** The part of the source around its mask or its subject. */
export function cropToSubject(scope: Scope, source: Source): Source {
  return crop(scope, source, subjectBox(source, SUBJECT));
}

/** The source without the margins that are blank or masked out. */
export function trimBlank(scope: Scope, source: Source): Source {
  return crop(scope, source, subjectBox(source, CONTENT));
}
