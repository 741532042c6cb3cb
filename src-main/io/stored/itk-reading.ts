// Where ITK, and so ANTs, elastix and 3D Slicer, places a file that we place otherwise. Exports need to know.
import { type Grid, createGrid, sameGrid } from '../../../src-solver/image/grid.js';
import { PICTURE_PLANE, asVolume, samePlane } from '../../../src-solver/image/plane.js';
import { ROUNDING_SHEAR, gridFrom, shearOf } from './geometry.js';
import type { StoredImage } from './stored-image.js';

/** What a result records of an input. */
export interface ItkFrame {
  /** It has a plane if ITK takes a 2D image for a volume of one slice. */
  grid?: Grid;
  obstacle?: string;
}

/** One image as we place it, and what its record says of ITK. */
export interface ItkSide {
  name: string;
  grid: Grid;
  itk?: ItkFrame;
}

export const ONE_SLICE: ItkFrame = { obstacle: 'was registered in one slice only' };

export function samePlace(a: Grid, b: Grid): boolean {
  return sameGrid(a, b) && samePlane(a.plane, b.plane);
}

/** Asked for a 2D image, ITK drops the orientation of a volume of one slice, and the z of its origin. */
export function flatInItk(grid: Grid): Grid {
  if (!grid.plane) return grid;
  return createGrid(grid.size, { spacing: grid.spacing, origin: asVolume(grid).origin.slice(0, 2) });
}

/** Undefined where ITK agrees with `ours`, the grid that the whole image was given. */
export function itkFrameOf({ size, itk = {}, ...stored }: StoredImage, ours: Grid): ItkFrame | undefined {
  const { placement = stored.placement, dimensions, obstacle } = itk;
  if (obstacle) return { obstacle };
  const steps = size[2] === 1 ? placement.steps.slice(0, 2) : placement.steps;
  if (!(shearOf(steps) <= ROUNDING_SHEAR) || ![...steps.flat(), ...placement.origin].every(Number.isFinite))
    return { obstacle: 'has a header that ITK may refuse' };
  const { plane, ...flat } = gridFrom(size, placement);
  const isSlab = flat.size.length === 2 && (dimensions ?? (plane ? 3 : 2)) > 2;
  if (!isSlab && plane && !samePlane({ ...plane, depth: 0 }))
    return { obstacle: 'is stored as a 2D image, whose orientation in space ITK drops' };
  const grid: Grid = isSlab ? { ...flat, plane: plane ?? PICTURE_PLANE } : flat;
  return samePlace(grid, ours) && !grid.plane === !ours.plane ? undefined : { grid };
}
