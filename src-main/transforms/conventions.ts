// Each program's matrix is in coordinates of its own, and points one way or the other.
import { type Grid, indexToWorld, worldToIndex } from '../../src-solver/image/grid.js';
import {
  type Affine,
  composeAffine,
  determinant,
  diagonal,
  identity,
  invertAffine,
  scale,
  subtract,
  transpose,
} from '../../src-solver/image/matrix.js';
import { asVolume, planeToWorld } from '../../src-solver/image/plane.js';
import { affineChain } from '../../src-solver/transform/chain.js';
import { Unreadable } from '../io/files/file-errors.js';
import { RAS_TO_LPS } from '../io/stored/geometry.js';
import type { Contents, Placed, Side } from './transform-file.js';

export interface Convention {
  /** From LPS millimetres to the program's coordinates for an image. */
  frame(grid?: Grid): Affine;
  /** Whether its matrix takes points of the template to the reference, which is φ⁻¹. */
  isInverse: boolean;
  /** Why its coordinates for an image may not be those of `frame`. */
  doubtAbout?(side: Side): string | undefined;
}

export const UNCHANGED: Affine = { matrix: identity(3), offset: [0, 0, 0] };
/** It is its own inverse. */
export const TO_RAS: Affine = { matrix: diagonal(RAS_TO_LPS), offset: [0, 0, 0] };

/** AFNI takes axes for upright if they lean less than 0.01°. */
const UPRIGHT_COSINE = Math.cos((0.01 * Math.PI) / 180);
/** How far a matrix may tilt a slice out of the other's plane, as a sine. Text files keep about six digits. */
const MOST_TILT = 1e-4;

/** Voxel indices times the spacing. The first axis is reversed if the array is right-handed. */
function scaledVoxels(grid?: Grid): Affine {
  if (!grid) return UNCHANGED;
  const [step, ...steps] = grid.spacing;
  const isReversed = determinant(grid.direction) > 0;
  const ofIndex = {
    matrix: diagonal([isReversed ? -step : step, ...steps]),
    offset: [isReversed ? (grid.size[0] - 1) * step : 0, 0, 0],
  };
  return composeAffine(ofIndex, worldToIndex(grid));
}

/** LPS, once an oblique image is turned about its first voxel onto the nearest axes. */
function cardinal(grid?: Grid): Affine {
  if (!grid) return UNCHANGED;
  const axes = transpose(grid.direction);
  const cosines = axes.flatMap((axis, from) => axis.map((cosine, to) => ({ from, to, cosine })));
  const nearest: typeof cosines = [];
  for (const pair of cosines.toSorted((a, b) => Math.abs(b.cosine) - Math.abs(a.cosine)))
    if (nearest.every(({ from, to }) => from !== pair.from && to !== pair.to)) nearest.push(pair);
  if (nearest.every(({ cosine }) => Math.abs(cosine) > UPRIGHT_COSINE)) return UNCHANGED;
  const upright = nearest
    .toSorted((a, b) => a.from - b.from)
    .map(({ to, cosine }) => scale(identity(3)[to], Math.sign(cosine)));
  return composeAffine(indexToWorld({ ...grid, direction: transpose(upright) }), worldToIndex(grid));
}

function changedArray({ name, itk }: Side): string | undefined {
  return /resampled|one slice/.test(itk?.obstacle ?? '') ? `${name} ${itk!.obstacle}` : undefined;
}

function doubtInFsl(side: Side): string | undefined {
  const { name, grid } = side;
  const geometry = [...grid.origin, ...subtract(grid.direction.flat(), identity(grid.size.length).flat())];
  if (!/\.(nii|hdr|img|mg[hz])(\.gz)?$/i.test(name))
    return `${name} is not NIfTI, and a converter may reorder its voxels`;
  return geometry.some(Boolean)
    ? changedArray(side)
    : `${name} may record no orientation, and FSL then reads it mirrored`;
}

export const CONVENTIONS = {
  fsl: { frame: scaledVoxels, isInverse: true, doubtAbout: doubtInFsl },
  afni: { frame: cardinal, isInverse: false, doubtAbout: changedArray },
  niftyreg: { frame: () => TO_RAS, isInverse: false },
  lta: { frame: () => TO_RAS, isInverse: true },
} satisfies Record<string, Convention>;

/** For a slice, our third coordinate is the height above its plane. */
function frameOf({ frame }: Convention, grid?: Grid): Affine {
  return grid?.size.length === 2 ? composeAffine(frame(asVolume(grid)), planeToWorld(grid)) : frame(grid);
}

export function doubtsAbout({ doubtAbout }: Convention, sides: readonly (Side | undefined)[]): string[] {
  const doubts = new Set(sides.flatMap((side) => (side && doubtAbout?.(side)) ?? []));
  return [...doubts].map(
    (doubt) => `${doubt}. So the matrix is sure to fit only the copy that "mongereg convert" writes.`,
  );
}

/** φ, from a program's matrix. */
export function inOurCoordinates(convention: Convention, theirs: Affine, from?: Grid, to?: Grid): Affine {
  const pulling = convention.isInverse ? invertAffine(theirs) : theirs;
  const affine = composeAffine(
    invertAffine(frameOf(convention, to)),
    composeAffine(pulling, frameOf(convention, from)),
  );
  if ((from ?? to)?.size.length !== 2) return affine;
  if (affine.matrix[2].slice(0, 2).some((sine) => Math.abs(sine) > MOST_TILT))
    throw new Unreadable('turns one slice out of the plane of the other, and the images are 2D.');
  return { matrix: affine.matrix.slice(0, 2).map((row) => row.slice(0, 2)), offset: affine.offset.slice(0, 2) };
}

/** A 2D map that leaves the height above the plane as it is. */
export function keepingHeight({ matrix, offset }: Affine): Affine {
  return { matrix: [...matrix.map((row) => [...row, 0]), [0, 0, 1]], offset: [...offset, 0] };
}

/** A program's matrix, from φ. */
export function inTheirCoordinates(convention: Convention, ours: Affine, from: Grid, to: Grid): Affine {
  const affine = ours.offset.length === 2 ? keepingHeight(ours) : ours;
  const pulling = composeAffine(
    frameOf(convention, to),
    composeAffine(affine, invertAffine(frameOf(convention, from))),
  );
  return convention.isInverse ? invertAffine(pulling) : pulling;
}

export function matrixContents(convention: Convention, theirs: Affine): Required<Omit<Contents, 'grids'>> {
  const between = (from?: Side, to?: Side): Placed => ({
    chain: affineChain(inOurCoordinates(convention, theirs, from?.grid, to?.grid)),
    warnings: doubtsAbout(convention, [from, to]),
  });
  return { ...between(), between };
}
