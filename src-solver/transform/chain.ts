// A map as a list of matrices, B-splines and fields. Plain data with no kernel, so that the page can import it too.
import { type Grid, sameGrid } from '../image/grid.js';
import { type Affine, add, composeAffine, identity, product, subtract, translationAffine } from '../image/matrix.js';

export interface AffineLink {
  readonly kind: 'affine';
  readonly affine: Affine;
  /** Set if it only leads from one program's coordinates to another's, and moves nothing. */
  readonly changesFrame?: boolean;
}

/** x ↦ x + d(x). As in ITK, the outer values hold for half a voxel, and points beyond that do not move. */
export interface FieldLink {
  readonly kind: 'field';
  readonly grid: Grid;
  /** d along each world axis, in millimetres. */
  readonly components: readonly Float32Array[];
  /** Takes the nearest voxel's displacement, in place of linear interpolation. */
  readonly nearest?: boolean;
}

/** x ↦ x + a B-spline. As in ITK and elastix, a point that lacks any of its control points does not move. */
export interface SplineLink {
  readonly kind: 'spline';
  /** Where the control points lie. */
  readonly grid: Grid;
  /** Their coefficients along each world axis, in millimetres. */
  readonly components: readonly Float32Array[];
  /** 1, 2 or 3. */
  readonly order: number;
}

/** x ↦ first(x) + second(x) − x: two displacements added, which elastix offers in place of composition. */
export interface SumLink {
  readonly kind: 'sum';
  readonly first: Chain;
  readonly second: Chain;
}

/** A chain that holds over a grid. Outside, it goes on from the nearest point of the grid as `global` does. */
export interface ExtendedLink {
  readonly kind: 'extended';
  readonly chain: Chain;
  readonly grid: Grid;
  readonly global: Affine;
}

export type Link = AffineLink | FieldLink | SplineLink | SumLink | ExtendedLink;

/** Takes a point through its links in order, as `antsApplyTransforms -t FIRST -t SECOND` does. */
export type Chain = readonly Link[];

export function affineChain(affine: Affine): Chain {
  return [{ kind: 'affine', affine }];
}

/** One of our own fields as a chain. It goes on outside its grid as `pointMapper` has it. */
export function fieldChain({ grid, components }: Omit<FieldLink, 'kind'>, global: Affine): Chain {
  return [{ kind: 'extended', chain: [{ kind: 'field', grid, components }], grid, global }];
}

/** The field of a chain that `fieldChain` made. */
export function soleField([link, ...more]: Chain): FieldLink | undefined {
  if (more.length > 0 || link?.kind !== 'extended' || link.chain.length !== 1) return undefined;
  const [inner] = link.chain;
  return inner.kind === 'field' && !inner.nearest && sameGrid(inner.grid, link.grid) ? inner : undefined;
}

export function dimensionsOf(link: Link): number {
  if (link.kind === 'sum') return dimensionsOf(link.second[0]);
  return link.kind === 'affine' ? link.affine.offset.length : link.grid.size.length;
}

export function isLinear(chain: Chain): boolean {
  return chain.every((link) =>
    link.kind === 'sum' ? isLinear([...link.first, ...link.second]) : link.kind === 'affine',
  );
}

function linearPartOf(link: Link, dimensions: number): Affine | undefined {
  if (link.kind === 'affine') return link.affine;
  if (link.kind === 'extended') return link.global;
  if (link.kind !== 'sum') return undefined;
  const [first, second] = [link.first, link.second].map((chain) => linearPart(chain, dimensions));
  if (!first || !second) return first ?? second;
  return {
    matrix: identity(dimensions).map((unit, row) => subtract(add(first.matrix[row], second.matrix[row]), unit)),
    offset: add(first.offset, second.offset),
  };
}

/** The chain's matrices alone, multiplied together, if it has any but changes of frame. */
export function linearPart(chain: Chain, dimensions: number): Affine | undefined {
  const parts = chain.flatMap((link) => linearPartOf(link, dimensions) ?? []);
  const frames = chain.filter((link) => link.kind === 'affine' && link.changesFrame);
  return parts.length === frames.length ? undefined : parts.reduce((inner, outer) => composeAffine(outer, inner));
}

/** The one matrix that the chain amounts to, if it has nothing else. */
export function asAffine(chain: Chain, dimensions: number): Affine | undefined {
  if (!isLinear(chain)) return undefined;
  return linearPart(chain, dimensions) ?? translationAffine(new Array<number>(dimensions).fill(0));
}

function isVector(value: unknown, length: number): boolean {
  return Array.isArray(value) && value.length === length && value.every(Number.isFinite);
}

/** For a value that comes from outside. */
export function isAffine(value: Partial<Affine> | undefined, length: number = value?.offset?.length ?? 0): boolean {
  const rows = value?.matrix;
  return isVector(value?.offset, length) && rows?.length === length && rows.every((row) => isVector(row, length));
}

function isWholeLink(link: Link, dimensions: number): boolean {
  if (link.kind === 'affine') return isAffine(link.affine, dimensions);
  if (link.kind === 'sum') return isWholeChain(link.first, dimensions) && isWholeChain(link.second, dimensions);
  const { size, spacing, origin, direction } = link.grid;
  const least = link.kind === 'spline' ? link.order + 1 : 1;
  const isGrid =
    isAffine({ matrix: direction, offset: origin }, dimensions) &&
    [size, spacing].every((vector) => isVector(vector, dimensions)) &&
    size.every((length) => Number.isInteger(length) && length >= least);
  if (link.kind === 'extended')
    return isGrid && isAffine(link.global, dimensions) && isWholeChain(link.chain, dimensions);
  return (
    isGrid &&
    (link.kind === 'field' || [1, 2, 3].includes(link.order)) &&
    link.components.length === dimensions &&
    link.components.every((values) => values instanceof Float32Array && values.length === product(size))
  );
}

/** Whether a chain that comes from a project file is fit for the kernels. */
export function isWholeChain(chain: Chain, dimensions: number): boolean {
  return chain.length > 0 && chain.every((link) => isWholeLink(link, dimensions));
}
