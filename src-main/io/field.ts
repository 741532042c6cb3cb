// Displacement fields as ITK stores them: vector images in LPS millimetres.
import { InputError } from '../../src-solver/support/errors.js';
import { statisticsOf } from '../../src-solver/image/statistics.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';
import { writeAtomically } from './files/atomic.js';
import { openStored } from './detect.js';
import { Unreadable, reading } from './files/file-errors.js';
import { gridFrom } from './stored/geometry.js';
import { rescale } from './stored/samples.js';
import type { Encoded } from './stored/stored-image.js';
import { encodeImage, formatFor } from './write-image.js';

export function readField(path: string): Promise<DisplacementField> {
  return reading(path, async () => {
    const stored = await openStored(path);
    const grid = gridFrom(stored.size, stored.placement);
    const components = await stored.readFrame(0);
    if (stored.layout !== 'channels' || components.length !== grid.size.length) {
      throw new Unreadable(`is not a displacement field: it needs ${grid.size.length} components at each voxel.`);
    }
    if (statisticsOf(...components).missing) throw new Unreadable('is corrupt: some displacements are not numbers.');
    components.forEach((component, axis) => rescale(component, stored.vectorSigns?.[axis] ?? 1, 0));
    return { grid, components };
  });
}

export async function encodeField(path: string, { grid, components }: DisplacementField): Promise<Encoded> {
  if (!formatFor(path).keepsGeometry) {
    throw new InputError(`Cannot write ${path}: a displacement field needs .nii.gz, .nii, .nrrd or .mha.`);
  }
  return (await encodeImage(path, { channels: components.map((data) => ({ grid, data })), layout: 'channels' })).bytes;
}

export async function writeField(path: string, field: DisplacementField): Promise<void> {
  await writeAtomically(path, await encodeField(path, field));
}
