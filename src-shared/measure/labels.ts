import { InputError } from '../../src-solver/support/errors.js';
import { resizeGrid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { areTooScattered, labelFinder } from '../../src-solver/image/labels.js';
import { gridOf } from '../view/scene/motion.js';
import { forEachVoxel, nearestSampler } from '../view/sampling/sampling.js';
import type { Space, Study } from '../view/study.js';
import type { LabelTable } from './measurements.js';
import { SizeTally, doubtFrom, growthFrom, sizeUnit, voxelSize } from './size-change.js';

/** Each takes a row of every table. */
const MOST_LABELS = 2 ** 20;
/** The share of labelled voxels that may lie beyond the image, where the map is only continued from its edge. */
const MOST_OUTSIDE = 0.5;

/** The distinct values but 0, the background, in the order of their ids. Refuses what cannot be labels of the image in `space`. */
export function labelsIn(study: Study, labels: Image, space: Space): number[] {
  const name = labels.name ?? 'The label image';
  const grid = gridOf(study, space);
  if (labels.grid.size.length !== grid.size.length)
    throw new InputError(`${name} is ${labels.grid.size.length}D, but the ${space} is ${grid.size.length}D.`);
  const box = nearestSampler(
    {
      grid: resizeGrid(
        grid,
        grid.size.map(() => 1),
      ),
      data: Float32Array.of(0),
    },
    1,
  );
  const found = new Set<number>();
  let [labelled, outside] = [0, 0];
  forEachVoxel(labels.grid, (at, x, y, z) => {
    const label = labels.data[at];
    if (label === 0) return;
    if (!Number.isInteger(label)) throw new InputError(`${name} is not a label image: it holds the value ${label}.`);
    if (found.add(label).size > MOST_LABELS)
      throw new InputError(`${name} holds more than ${MOST_LABELS.toLocaleString('en')} labels, which is the limit.`);
    labelled++;
    outside += box(x, y, z);
  });
  if (areTooScattered(labels.data, found.size))
    throw new InputError(`${name} is not a label image: its ${found.size} different values form no regions.`);
  if (labelled === 0) throw new InputError(`${name} holds no labels: every value is 0.`);
  if (outside > MOST_OUTSIDE * labelled) throw new InputError(`Most labels of ${name} lie outside the ${space}.`);
  const labelOf = labelFinder(labels.labels);
  return [...found].sort((a, b) => labelOf(a).id - labelOf(b).id);
}

/** Each label's size in the image that it was drawn on, and the size of what the map makes of it in the other. */
export function labelTable(study: Study, labels: Image, space: Space): LabelTable {
  const [growthAt, doubtAt] = [growthFrom(study, space), doubtFrom(study, space)];
  const tallies = new Map(labelsIn(study, labels, space).map((label) => [label, new SizeTally(space)]));
  const size = voxelSize(labels.grid);
  forEachVoxel(labels.grid, (at, x, y, z) =>
    tallies.get(labels.data[at])?.add(size, growthAt(x, y, z), doubtAt?.(x, y, z)),
  );
  const labelOf = labelFinder(labels.labels);
  const rows = Array.from(tallies, ([value, tally]) => {
    const sizes = tally.change();
    const { id, name } = labelOf(value);
    return {
      label: id,
      ...(name && { name }),
      ...sizes,
      change: sizes.sizeBefore > 0 ? sizes.sizeAfter / sizes.sizeBefore - 1 : undefined,
    };
  });
  return { rows, unit: sizeUnit(gridOf(study, space)) };
}
