// The transforms that a registration is given to start from.
import { nameOf } from '../contract/check-pair.js';
import { InputError } from '../support/errors.js';
import { type Grid, type WorldPoint, worldToIndex } from '../image/grid.js';
import { type Affine, applyAffine, identity, subtract, timesMatrix, transpose } from '../image/matrix.js';
import type { Traits } from '../contract/method.js';
import type { ChainSummary, GivenTransform, ImagePair } from '../contract/registration.js';
import { type Chain, dimensionsOf, isLinear } from '../transform/chain.js';
import { globalPartOf } from '../transform/chain-transform.js';
import { mapThroughChain, samplePoints } from '../transform/evaluate-chain.js';

/** Points along each axis of the reference that a chain is tried on. */
const TRIED_POINTS = 40;
/** How far the entries of a matrix may be off and still be those of a rotation. elastix writes six decimals. */
const ROUNDING = 1e-5;

export interface Start {
  chain: Chain;
  global: Affine;
}

export function joinedChain(transforms: readonly GivenTransform[]): Chain {
  return transforms.flatMap(({ chain }) => chain);
}

export function namesOf(transforms: readonly GivenTransform[]): string {
  return transforms.map(({ name }) => name).join(', then ');
}

/** Up to half a voxel beyond the outer centres. */
export function insideTest(grid: Grid): (point: WorldPoint) => boolean {
  const toIndex = worldToIndex(grid);
  return (point) => applyAffine(toIndex, point).every((index, axis) => index >= -0.5 && index < grid.size[axis] - 0.5);
}

function checkDimensions({ name, chain }: GivenTransform, dimensions: number): void {
  const links = chain.flatMap((link) => (link.kind === 'sum' ? [...link.first, ...link.second] : link));
  const other = links.map(dimensionsOf).find((count) => count !== dimensions);
  if (other) throw new InputError(`${name} is a ${other}D transform, and the images are ${dimensions}D.`);
}

/** Refuses transforms that cannot belong to the pair. */
export function checkInitial({
  template,
  reference,
  initial = [],
}: Record<'template' | 'reference', { name?: string; grid: Grid }> & Pick<ImagePair, 'initial'>): void {
  if (initial.length === 0) return;
  for (const transform of initial) checkDimensions(transform, reference.grid.size.length);
  const mapped = mapThroughChain(joinedChain(initial), samplePoints(reference.grid, TRIED_POINTS));
  if (mapped.some(insideTest(template.grid))) return;
  throw new InputError(
    `${nameOf(reference, 'reference')} lands wholly outside ${template.name ?? 'the template'} through ${namesOf(initial)}. ` +
      'A transform must take points of the reference to the template: check its direction, and that it was made for these images.',
  );
}

export function startOf({ reference, initial = [] }: ImagePair): Start | undefined {
  if (initial.length === 0) return undefined;
  const chain = joinedChain(initial);
  return { chain, global: globalPartOf(chain, reference.grid) };
}

function modelOf({ matrix }: Affine): Traits['global'] {
  const isIdentity = (entries: number[]): boolean =>
    subtract(entries, identity(matrix.length).flat()).every((off) => Math.abs(off) < ROUNDING);
  if (isIdentity(matrix.flat())) return 'Translation';
  return isIdentity(timesMatrix(transpose(matrix), matrix).flat()) ? 'Rigid' : 'Affine';
}

export function summariseChain(transforms: readonly GivenTransform[], global: Affine): ChainSummary {
  return {
    names: transforms.map(({ name }) => name),
    global: modelOf(global),
    deforms: !isLinear(joinedChain(transforms)),
    conservesMass: transforms.some(({ conservesMass }) => conservesMass),
  };
}
