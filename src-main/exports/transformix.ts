import { InputError } from '../../src-solver/support/errors.js';
import type { Grid } from '../../src-solver/image/grid.js';
import { transpose } from '../../src-solver/image/matrix.js';

/** elastix has no way to escape these, and takes // for the start of a comment. */
const UNQUOTABLE = /["\p{Cc}]|\/\//u;

/** Makes transformix pull an image back through a displacement field onto that field's grid. */
export function transformixParameters(grid: Grid, fieldPath: string, background: number): string {
  if (UNQUOTABLE.test(fieldPath))
    throw new InputError(`transformix cannot read the path ${fieldPath}. Choose a plainer name.`);
  const parameters: Record<string, string | number | readonly number[]> = {
    Transform: 'DeformationFieldTransform',
    DeformationFieldFileName: fieldPath,
    DeformationFieldInterpolationOrder: 1,
    NumberOfParameters: 0,
    InitialTransformParametersFileName: 'NoInitialTransform',
    HowToCombineTransforms: 'Compose',
    FixedImageDimension: grid.size.length,
    MovingImageDimension: grid.size.length,
    FixedInternalImagePixelType: 'float',
    MovingInternalImagePixelType: 'float',
    Size: grid.size,
    Index: grid.size.map(() => 0),
    Spacing: grid.spacing,
    Origin: grid.origin,
    Direction: transpose(grid.direction).flat(),
    UseDirectionCosines: 'true',
    Resampler: 'DefaultResampler',
    // Debian builds elastix without FinalLinearInterpolator.
    ResampleInterpolator: 'FinalBSplineInterpolator',
    FinalBSplineInterpolationOrder: 1,
    DefaultPixelValue: background,
    ResultImageFormat: 'nii.gz',
    ResultImagePixelType: 'float',
  };
  return Object.entries(parameters)
    .map(([name, value]) => `(${name} ${typeof value === 'string' ? `"${value}"` : [value].flat().join(' ')})\n`)
    .join('');
}
