import { type Grid, indexToWorld, worldToIndex } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { type Label, labelFinder } from '../../src-solver/image/labels.js';
import { applyAffine, composeAffine, dot, product } from '../../src-solver/image/matrix.js';
import { gridOf } from '../view/scene/motion.js';
import { type Sampler, forEachVoxel, nearestSampler, pullBack } from '../view/sampling/sampling.js';
import type { Study } from '../view/study.js';
import { labelsIn } from './labels.js';
import type { Overlap } from './measurements.js';
import { mapFrom } from './size-change.js';

/** The most voxels that a cropped label image is continued to. Beyond it, the reference's own grid is used. */
const MOST_VOXELS = 2 ** 28;

/** One structure, as each image labels it. */
interface Match {
  template?: Label;
  reference?: Label;
}

function namedOnce(labels: readonly Label[], name?: string): Label | undefined {
  const named = name ? labels.filter((label) => label.name?.toLowerCase() === name.toLowerCase()) : [];
  return named.length === 1 ? named[0] : undefined;
}

/** Editors number segments in the order of drawing, so a name that both images use outranks the id. */
function matchLabels(template: readonly Label[], reference: readonly Label[]): Match[] {
  const byName = reference.map(({ name }) => namedOnce(reference, name) && namedOnce(template, name));
  const taken = new Set(byName);
  const rest = new Map(template.filter((label) => !taken.has(label)).map((label) => [label.id, label]));
  const matches = reference.map((label, at): Match => {
    const partner = byName[at] ?? rest.get(label.id);
    if (partner) rest.delete(partner.id);
    return { template: partner, reference: label };
  });
  return [...matches, ...Array.from(rest.values(), (label) => ({ template: label }))];
}

function titleOf({ template, reference }: Match): { label: number; name?: string } {
  const [first, second] = [template?.name, reference?.name];
  const differ = first && second && first.toLowerCase() !== second.toLowerCase();
  const name = differ ? `${first} / ${second}` : (second ?? first);
  return { label: (reference ?? template)!.id, ...(name && { name }) };
}

/** The labels' grid, continued over the whole image: a segmentation is often stored cropped to its segments. */
function continuedOver(grid: Grid, image: Grid): Grid {
  const toIndex = composeAffine(worldToIndex(grid), indexToWorld(image));
  const centre = applyAffine(
    toIndex,
    image.size.map((length) => (length - 1) / 2),
  );
  const reach = toIndex.matrix.map((row) => dot(row.map(Math.abs), image.size) / 2);
  const first = centre.map((middle, axis) => Math.min(0, Math.ceil(middle - reach[axis] + 0.25)));
  const size = centre.map(
    (middle, axis) => Math.max(grid.size[axis] - 1, Math.floor(middle + reach[axis] - 0.25)) - first[axis] + 1,
  );
  return product(size) > MOST_VOXELS ? image : { ...grid, size, origin: applyAffine(indexToWorld(grid), first) };
}

/** 2·|A ∩ B| / (|A| + |B|) for each match, counted on a grid. */
function dice(matches: readonly Match[], grid: Grid, reference: Sampler, template: Sampler): number[] {
  const counts = matches.map(() => ({ shared: 0, total: 0 }));
  const [ofTemplate, ofReference] = (['template', 'reference'] as const).map(
    (space) => new Map(matches.map((match, at) => [match[space]?.value, counts[at]])),
  );
  forEachVoxel(grid, (_, x, y, z) => {
    const [own, other] = [ofReference.get(reference(x, y, z)), ofTemplate.get(template(x, y, z))];
    if (own) own.total++;
    if (other) other.total++;
    if (own && own === other) own.shared++;
  });
  return counts.map(({ shared, total }) => (total > 0 ? (2 * shared) / total : 0));
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Dice within the reference's field of view: as the images lie, and with the template's labels pulled through φ. */
export function diceOverlap(study: Study, templateLabels: Image, referenceLabels: Image): Overlap {
  const matches = matchLabels(
    labelsIn(study, templateLabels, 'template').map(labelFinder(templateLabels.labels)),
    labelsIn(study, referenceLabels, 'reference').map(labelFinder(referenceLabels.labels)),
  );
  const grid = continuedOver(referenceLabels.grid, gridOf(study, 'reference'));
  const [fixed, moving] = [nearestSampler(referenceLabels, 0), nearestSampler(templateLabels, 0)];
  const before = dice(matches, grid, fixed, moving);
  const after = dice(matches, grid, fixed, pullBack(moving, mapFrom(study, 'reference')));
  const rows = matches.map((match, at) => ({ ...titleOf(match), before: before[at], after: after[at] }));
  return { rows: rows.sort((a, b) => a.label - b.label), meanBefore: mean(before), meanAfter: mean(after) };
}
