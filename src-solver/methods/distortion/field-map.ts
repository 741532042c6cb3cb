import type { Encoding } from '../../contract/method-reports.js';
import type { Image } from '../../image/image.js';

/** A field of f Hz moves signal by f times the readout time, in voxels, in the direction of the encoding. */
export function fieldInHertz({ grid, data }: Image, { axis, referenceSign = 1 }: Encoding, readout: number): Image {
  const factor = referenceSign / (grid.spacing[axis] * readout);
  return { grid, data: data.map((shift) => factor * shift) };
}
