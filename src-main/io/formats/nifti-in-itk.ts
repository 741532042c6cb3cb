// Which of a NIfTI header's two forms ITK takes, as of its versions 5.2 and 5.4.
import { type Vector, scale, subtract } from '../../../src-solver/image/matrix.js';
import { type Placement, RAS_TO_LPS, norm, scalePlacement, shearOf } from '../stored/geometry.js';
import type { ItkReading } from '../stored/stored-image.js';

const SCANNER_COORDINATES = 1;
/** ITK's own limits: on the cosine between two axes of an sform, and on how far their lengths are from `pixdim`. */
const TOLERANCE = { shear: 1e-4, spacing: 1e-3 };

/** In RAS and the file's unit of length. */
export interface NiftiForms {
  sform?: Placement;
  sformCode: number;
  qform?: Placement;
  pixdim: Vector;
  /** Millimetres in that unit. */
  unit: number;
  dimensions: number;
}

export function niftiInItk({ sform, sformCode, qform, pixdim, unit, dimensions }: NiftiForms): ItkReading {
  const obstacle = 'has a header that versions of ITK read in different ways';
  const spacing = [0, 1, 2].map((axis) => (axis < dimensions && pixdim[axis]) || 1);
  if (spacing.some((step) => step < 0)) return { obstacle };
  if (!sform && !qform) return { dimensions };
  const takesSform = sform && shearOf(sform.steps) <= TOLERANCE.shear && (!qform || sformCode === SCANNER_COORDINATES);
  const form = takesSform ? sform : qform;
  if (!form) return { obstacle: 'has axes that ITK refuses, as they are not quite square' };
  const lengths = form.steps.map(norm);
  const isStretched = subtract(lengths, spacing).some(
    (excess, axis) => axis < dimensions && Math.abs(excess) > TOLERANCE.spacing,
  );
  // ITK 5.2 passes over a stretched sform, and does not convert the unit of the origin.
  if ((isStretched && qform) || (unit !== 1 && norm(form.origin) > 0)) return { obstacle };
  const steps = form.steps.map((step, axis) => scale(step, spacing[axis] / lengths[axis]));
  return { dimensions, placement: scalePlacement({ steps, origin: form.origin }, scale(RAS_TO_LPS, unit)) };
}
