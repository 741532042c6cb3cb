import { basename } from 'node:path';
import type { Registration } from '../../src-solver/contract/registration.js';
import { readWhole } from '../../src-solver/image/slabs.js';
import { mapSource } from '../../src-solver/large/enlarge.js';
import { jacobianOf } from '../../src-solver/transform/field.js';
import { wholeField } from '../../src-solver/transform/sample.js';
import { writeImage } from '../io/write-image.js';

/** ln det Dφ, as ANTs gives it to morphometry. A fold has no logarithm, and gets the lowest that any voxel has. */
export async function writeLogJacobian(out: string, registration: Registration, inverse?: boolean): Promise<string[]> {
  const { grid, data } = inverse
    ? jacobianOf(wholeField(registration.transform, true))
    : readWhole(mapSource(registration, 'jacobian')!);
  const least = data.reduce((smallest, value) => (value > 0 ? Math.min(smallest, value) : smallest), 1);
  const folded = data.reduce((count, value) => count + Number(!(value > 0)), 0);
  const losses = await writeImage(out, { grid, data: data.map((value) => Math.log(value > 0 ? value : least)) });
  if (folded === 0) return losses;
  const lowest = Number(Math.log(least).toPrecision(3));
  return [
    `The map folds at ${folded} voxels, where it has no logarithm. ${basename(out)} has ${lowest} there.`,
    ...losses,
  ];
}
