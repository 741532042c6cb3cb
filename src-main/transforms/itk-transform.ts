// ITK's transform files: .tfm is text, .h5 is HDF5. Both hold a type's name and two lists of numbers.
import { type Affine, invertAffine } from '../../src-solver/image/matrix.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';
import type { Encoded } from '../io/stored/stored-image.js';
import { inChunks, shortFloat } from '../tables/number-text.js';
import { type Frames, restateAffine } from './itk-frames.js';

export interface ItkTransform {
  type: string;
  fixed: Float64Array;
  parameters: Float32Array | Float64Array;
}

/** Text of any length in ASCII. ITK cannot read it if it is marked as UTF-8. */
const HDF5_TEXT = 'A';

export function itkAffine({ matrix, offset }: Affine): ItkTransform {
  const { length } = offset;
  const parameters = Float64Array.from([...matrix.flat(), ...offset]);
  return { type: `AffineTransform_double_${length}_${length}`, fixed: new Float64Array(length), parameters };
}

export function itkField({ grid, components }: DisplacementField): ItkTransform {
  const { length } = components;
  const parameters = new Float32Array(length * components[0].length);
  for (const [axis, values] of components.entries()) {
    for (let i = 0; i < values.length; i++) parameters[i * length + axis] = values[i];
  }
  const fixed = Float64Array.from([...grid.size, ...grid.origin, ...grid.spacing, ...grid.direction.flat()]);
  return { type: `DisplacementFieldTransform_double_${length}_${length}`, fixed, parameters };
}

/** In the coordinates that ITK gives the two images. */
export function itkMatrix(global: Affine, frames: Frames, inverse: boolean = false): ItkTransform {
  const { template, reference, areOurs } = frames;
  const affine = areOurs ? global : restateAffine(global, reference, template);
  return itkAffine(inverse ? invertAffine(affine) : affine);
}

/** `remark` joins a comment that ITK always writes, since some readers count the lines. */
export function encodeTfm({ type, fixed, parameters }: ItkTransform, remark: string = ''): Encoded {
  const format = parameters instanceof Float32Array ? shortFloat : String;
  return [
    Buffer.from(`#Insight Transform File V1.0\n#Transform 0${remark}\nTransform: ${type}\nParameters:`),
    ...inChunks(parameters.length, (i) => ` ${format(parameters[i])}`),
    Buffer.from(`\nFixedParameters: ${fixed.join(' ')}\n`),
  ];
}

export async function encodeH5({ type, fixed, parameters }: ItkTransform): Promise<Encoded> {
  // This build of the library keeps its files in memory.
  const { default: hdf5 } = await import('h5wasm');
  const { FS } = await hdf5.ready;
  const name = '/transform.h5';
  const file = new hdf5.File(name, 'w');
  try {
    const group = file.create_group('TransformGroup').create_group('0');
    group.create_dataset({ name: 'TransformType', data: [type], shape: [1], dtype: HDF5_TEXT });
    group.create_dataset({ name: 'TransformFixedParameters', data: fixed });
    group.create_dataset({ name: 'TransformParameters', data: parameters });
  } finally {
    file.close();
  }
  const bytes = FS.readFile(name);
  FS.unlink(name);
  return [bytes];
}
