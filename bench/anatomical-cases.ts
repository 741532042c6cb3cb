// The pairs on which rigid and anatomical alignment are measured, with the error that each may have.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readImage } from '../src-main/io/read-image.js';
import { rotation } from '../src-solver/image/rotation.js';
import { resizeImage } from '../src-solver/image/filter.js';
import { gridCentre } from '../src-solver/image/grid.js';
import type { Image } from '../src-solver/image/image.js';
import { add, applyAffine, scale } from '../src-solver/image/matrix.js';
import type { MethodName } from '../src-solver/contract/options.js';
import { type KnownPair, aboutCentre, randomWarp, warpedPair } from './known-warps.js';
import { PAIRS, loadRealPair } from './real-pairs.js';

export interface AnatomicalCase {
  name: string;
  method: MethodName;
  /** The largest mean landmark error allowed, in `unit`. */
  limit: number;
  unit: 'px' | 'mm' | 'voxel';
  /** Divide `landmarkError` by this. */
  mmPerUnit: number;
  /** The files or folders that it reads. */
  needs: string[];
  load(): Promise<KnownPair>;
}

/** From Debian's insighttoolkit5-examples and mricron-data. */
export const ITK_DATA = '/usr/share/doc/insighttoolkit5-examples/examples/Data';
export const HEAD = '/usr/share/mricron/templates/ch2.nii.gz';

export function itkSlice(name: string): Promise<Image> {
  return readImage(join(ITK_DATA, `Brain${name}.png`));
}

export async function headAt(spacingMm: number): Promise<Image> {
  const head = await readImage(HEAD);
  return resizeImage(
    head,
    head.grid.size.map((length) => Math.round(length / spacingMm)),
  );
}

function realCase(name: string, limit: number, unit: 'px' | 'mm'): AnatomicalCase {
  return {
    name,
    method: 'anatomical',
    limit,
    unit,
    mmPerUnit: 1,
    needs: [join(PAIRS, name)],
    load: () => loadRealPair(name),
  };
}

async function loadTwoContrasts(): Promise<KnownPair> {
  const [density, t1] = await Promise.all([itkSlice('ProtonDensitySliceBorder20'), itkSlice('T1SliceBorder20')]);
  return warpedPair(density, t1, randomWarp(t1.grid, 7.5, 1));
}

async function loadHead(): Promise<KnownPair> {
  const head = await headAt(2);
  return warpedPair(head, head, randomWarp(head.grid, 8.5, 1));
}

/**
 * The file's name says 10° and (13, 17), but the shift in its pixels is (13, 16) about the point (110.5, 128.5). ITK's
 * own guide finds the same, in the example ImageRegistration5.
 */
async function loadTurnedSlice(): Promise<KnownPair> {
  const [template, reference] = await Promise.all([
    itkSlice('ProtonDensitySliceR10X13Y17'),
    itkSlice('ProtonDensitySliceBorder20'),
  ]);
  const map = aboutCentre({ ...reference.grid, origin: [0.5, 0.5] }, rotation([Math.PI / 18]), [13, 16]);
  const points = [
    [0, 0],
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ].map((side) => add(gridCentre(reference.grid), scale(side, 80)));
  return {
    pair: { template, reference },
    truth: points.map((point) => ({ reference: point, template: applyAffine(map, point) })),
  };
}

export const ANATOMICAL_CASES: AnatomicalCase[] = [
  realCase('brain-warped', 0.1, 'px'),
  realCase('hands', 2.3, 'px'),
  realCase('lesion', 6.7, 'px'),
  realCase('lung', 1.4, 'mm'),
  {
    name: 'density-on-t1',
    method: 'anatomical',
    limit: 0.4,
    unit: 'px',
    mmPerUnit: 1,
    needs: [ITK_DATA],
    load: loadTwoContrasts,
  },
  { name: 'head-warped', method: 'anatomical', limit: 0.1, unit: 'voxel', mmPerUnit: 2, needs: [HEAD], load: loadHead },
  {
    name: 'slice-turned',
    method: 'rigid',
    limit: 0.2,
    unit: 'px',
    mmPerUnit: 1,
    needs: [ITK_DATA],
    load: loadTurnedSlice,
  },
];

export function isAvailable({ needs }: Pick<AnatomicalCase, 'needs'>): boolean {
  return needs.every((path) => existsSync(path));
}
