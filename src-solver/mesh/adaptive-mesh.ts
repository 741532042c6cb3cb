// A fold-free mesh whose cells hold equal mass.
import { checkPair } from '../contract/check-pair.js';
import { InputError } from '../support/errors.js';
import { resizeImage } from '../image/filter.js';
import { indexToWorld } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { type Vector, applyAffine, product } from '../image/matrix.js';
import { resolveOptions } from '../methods/schema.js';
import type { DensityKind, RegistrationOptions } from '../contract/options.js';
import type { Monitor } from '../contract/registration.js';
import { measureMass } from '../mass/mass.js';
import { checkMasses } from '../mass/masses.js';
import { Cells } from './cells.js';
import { equalise, largestError } from './equalise.js';
import { transportedNodes } from './transported-nodes.js';
import { untangled } from './untangle.js';

export type MassOptions = Partial<Pick<RegistrationOptions, 'density' | 'floor'>>;

export interface AdaptiveMesh {
  /** Nodes along each of the image's axes. */
  size: Vector;
  /** World coordinates, interleaved; the first axis varies fastest. */
  points: Float64Array;
  /** Each cell's mass over the mean. */
  masses: Float64Array;
  /** The most by which any of those differs from 1. */
  largestError: number;
}

/** In 2D and in 3D. */
const MOST_CELLS = [512 ** 2, 64 ** 3];
/** A larger image is averaged down to this many voxels, or to `VOXELS_PER_CELL` for each cell if that is more. */
const WORKING_VOXELS = [1024 ** 2, 80 ** 3];
const VOXELS_PER_CELL = 16;

/** An image's mass, floor included, as registration would count it. */
export function meshDensity(image: Image, { density, floor }: MassOptions): { density: Image; kind: DensityKind } {
  const options = resolveOptions({ density, floor });
  const pair = { template: image, reference: image };
  checkPair(pair);
  const mass = measureMass(image, options.density);
  const { kind } = mass;
  checkMasses(pair, { template: mass, reference: mass, density: { template: kind, reference: kind }, ratio: 1 });
  const added = kind === 'raw' ? 0 : options.floor;
  return { density: { ...mass.image, data: mass.image.data.map((value) => value / mass.typical + added) }, kind };
}

function checkCells(counts: Vector, dimensions: number): void {
  const given = counts.join(' × ');
  if (counts.length !== dimensions || !counts.every((count) => Number.isInteger(count) && count >= 1)) {
    throw new InputError(`A mesh of this image needs ${dimensions} positive whole numbers of cells, not ${given}.`);
  }
  const most = MOST_CELLS[dimensions - 2];
  if (product(counts) > most) throw new InputError(`${given} cells are more than the limit of ${most}. Ask for fewer.`);
}

function workingCopy(density: Image, cells: Cells): Image {
  const limit = Math.max(WORKING_VOXELS[cells.dimensions - 2], VOXELS_PER_CELL * cells.count);
  const shrink = (limit / density.data.length) ** (1 / cells.dimensions);
  if (shrink >= 1) return density;
  const size = density.grid.size.map((length) => Math.ceil(length * shrink));
  return resizeImage(density, size);
}

/**
 * @param density Positive throughout.
 * @param counts Cells along each of its axes.
 */
export async function adaptiveMesh(density: Image, counts: Vector, monitor: Monitor = {}): Promise<AdaptiveMesh> {
  checkCells(counts, density.grid.size.length);
  if (!density.data.every((value) => value > 0 && value < Infinity)) {
    throw new InputError(`The density of ${density.name ?? 'the image'} must be positive and finite throughout.`);
  }
  const cells = new Cells(counts);
  const working = workingCopy(density, cells);
  const start = untangled(cells, working.grid.size, await transportedNodes(cells, working, monitor));
  const { points, masses } = await equalise(cells, working, start, monitor);

  const toWorld = indexToWorld(working.grid);
  for (let at = 0; at < points.length; at += counts.length) {
    const index = counts.map((_, axis) => points[at + axis] - 0.5);
    points.set(applyAffine(toWorld, index), at);
  }
  return { size: cells.nodeSize, points, masses, largestError: largestError(masses) };
}
