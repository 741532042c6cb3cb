// Restates a transform in the coordinates that ITK gives the two images, where those are not ours.
import type { Space } from '../../src-shared/view/study.js';
import { type Grid, indexToWorld, size3, voxelCount, worldToIndex } from '../../src-solver/image/grid.js';
import { type Affine, applyAffine, composeAffine, invertAffine, subtract } from '../../src-solver/image/matrix.js';
import { asVolume, planeToWorld } from '../../src-solver/image/plane.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';
import { type ItkSide, samePlace } from '../io/stored/itk-reading.js';
import { keepingHeight } from './conventions.js';

export interface Frame {
  /** As ITK has it. */
  grid: Grid;
  /** From our coordinates to ITK's. For a slice in a volume, our third coordinate is the height above its plane. */
  toItk: Affine;
}

export interface Frames extends Record<Space, Frame> {
  /** Neither image is placed otherwise, so that the transform needs no change. */
  areOurs: boolean;
  warnings: string[];
}

function frameOf(ours: Grid, theirs: Grid, inSpace: boolean): Frame {
  const toItk = composeAffine(indexToWorld(theirs), worldToIndex(ours));
  if (!inSpace) return { grid: theirs, toItk };
  return { grid: asVolume(theirs), toItk: composeAffine(planeToWorld(theirs), keepingHeight(toItk)) };
}

function listed(sides: readonly ItkSide[]): string {
  return [...new Set(sides.map(({ name }) => name))].join(' and ');
}

const COPIES = `the copies that "mongereg convert" writes, which a result holds as input-template.nii.gz and input-reference.nii.gz`;

/** @param forCopies Fits the images as we write them, and not the files that they were read from. */
export function itkFrames(template: ItkSide, reference: ItkSide, forCopies: boolean = false): Frames {
  const sides = [template, reference];
  const blocked = forCopies ? undefined : sides.find(({ itk }) => itk?.obstacle);
  const theirs = ({ grid, itk }: ItkSide): Grid => (forCopies || blocked ? grid : (itk?.grid ?? grid));
  const moved = sides.filter((side) => !samePlace(side.grid, theirs(side)));
  const slabs = sides.filter((side) => theirs(side).plane);
  const warnings = [
    blocked &&
      `${blocked.name} ${blocked.itk?.obstacle}, so in ITK, ANTs, transformix or 3D Slicer this transform may not fit ` +
        `it. Use it with ${COPIES}.`,
    moved.length > 0 &&
      `ITK places ${listed(moved)} otherwise than MongeReg does. This transform fits the original files as ITK reads ` +
        'them, and not converted copies. For those, export with --for-copies.',
    slabs.length > 0 && `This transform is 3D, because ITK takes ${listed(slabs)} for a volume of one slice.`,
  ].filter((warning) => typeof warning === 'string');
  const [ofTemplate, ofReference] = sides.map((side) => frameOf(side.grid, theirs(side), slabs.length > 0));
  return { template: ofTemplate, reference: ofReference, areOurs: moved.length + slabs.length === 0, warnings };
}

/** The field of a pair of slices in the patient's three coordinates, without the layers that `restateField` adds. */
export function fieldInSpace(field: DisplacementField, target: Grid): DisplacementField {
  if (!field.grid.plane && !target.plane) return field;
  const from = frameOf(field.grid, field.grid, true);
  const count = voxelCount(field.grid);
  const { components } = restateField(field, from, frameOf(target, target, true));
  return { grid: from.grid, components: components.map((values) => values.subarray(count, 2 * count)) };
}

/** Takes the points of `from` to those of `to`, in ITK's coordinates as `affine` does in ours. */
export function restateAffine(affine: Affine, from: Frame, to: Frame): Affine {
  const own = affine.offset.length < from.grid.size.length ? keepingHeight(affine) : affine;
  return composeAffine(to.toItk, composeAffine(own, invertAffine(from.toItk)));
}

/**
 * The same for a field on the grid of `from`. That of a slice gets a layer on each side, because ITK reads a NIfTI
 * field of one slice as 2D, without its orientation.
 */
export function restateField({ grid, components }: DisplacementField, from: Frame, to: Frame): DisplacementField {
  const isSlice = components.length < from.grid.size.length;
  const below = isSlice ? applyAffine(indexToWorld(from.grid), [0, 0, -1]) : from.grid.origin;
  const restated = { ...from.grid, origin: below, size: isSlice ? [...grid.size, 3] : grid.size };
  // With x ITK's point and A, B the maps to ITK's coordinates, the displacement is B(A⁻¹x) − x + B′d.
  const start = indexToWorld(restated);
  const end = composeAffine(to.toItk, composeAffine(invertAffine(from.toItk), start));
  const [width, height] = size3(grid);
  const count = voxelCount(grid);
  const parts = to.toItk.matrix.map((weights, axis) => {
    const [a, b, c = 0] = subtract(end.matrix[axis], start.matrix[axis]);
    const first = end.offset[axis] - start.offset[axis];
    const values = new Float32Array(voxelCount(restated));
    for (let voxel = 0; voxel < values.length; voxel++) {
      const row = Math.floor(voxel / width);
      let sum = first + a * (voxel % width) + b * (row % height) + c * Math.floor(row / height);
      for (let own = 0; own < components.length; own++) sum += weights[own] * components[own][voxel % count];
      values[voxel] = sum;
    }
    return values;
  });
  return { grid: restated, components: parts };
}
