// A study's map in the forms that views and measurements read, whether it is final or a preview.
import { InputError } from '../../../src-solver/support/errors.js';
import { type Grid, gridCentre, worldToIndex } from '../../../src-solver/image/grid.js';
import type { Image } from '../../../src-solver/image/image.js';
import {
  type Affine,
  type Vector,
  applyAffine,
  subtract,
  translationAffine,
} from '../../../src-solver/image/matrix.js';
import { traitsOfResult } from '../../../src-solver/methods/catalogue.js';
import type { Registration } from '../../../src-solver/contract/registration.js';
import { jacobianOf } from '../../../src-solver/transform/field.js';
import type { DisplacementField } from '../../../src-solver/transform/transform.js';
import { derived, distanceBetween } from '../sampling/batches.js';
import { remembered } from '../remembered.js';
import { type PointMap, type Sampler, affineMap, fieldMap, linearSampler } from '../sampling/sampling.js';
import type { Space, Study } from '../study.js';

export interface Motion {
  field: DisplacementField;
  /** φ. */
  map: PointMap;
  global: Affine;
  globalName: string;
  /** det Dφ. */
  jacobian(): Image;
  /** See `headerOffset`. Arrows, magnitude and morph leave it out. */
  headerOffset: Vector;
  /** |d − headerOffset|. */
  distance: Sampler;
}

export const jacobianOfField: (field: DisplacementField) => Image = remembered((field) => jacobianOf(field));

export function imageOf(study: Study, space: Space): Image {
  const image = study[space];
  if (!image) throw new InputError(`Open a ${space} image first.`);
  return image;
}

export function registrationOf({ registration }: Study): Registration {
  if (!registration) throw new InputError('Register the images first.');
  return registration;
}

export function gridOf(study: Study, space: Space): Grid {
  if (study[space]) return study[space].grid;
  if (!study.registration) return imageOf(study, space).grid;
  const { transform } = study.registration;
  return space === 'reference' ? transform.referenceGrid : transform.templateGrid;
}

function holdsCentreOf(outer: Grid, inner: Grid): boolean {
  const index = applyAffine(worldToIndex(outer), gridCentre(inner));
  return index.every((value, axis) => value >= -0.5 && value <= outer.size[axis] - 0.5);
}

/** Zero, unless the headers put the two images in different places altogether: then from one's centre to the other's. */
export function headerOffset(study: Study): Vector {
  const [template, reference] = [gridOf(study, 'template'), gridOf(study, 'reference')];
  if (template.size.length !== reference.size.length)
    throw new InputError('A 2D image cannot be compared with a volume. Pick one slice of the volume.');
  const overlap = holdsCentreOf(template, reference) || holdsCentreOf(reference, template);
  return overlap ? reference.size.map(() => 0) : subtract(gridCentre(template), gridCentre(reference));
}

export function motionOf(study: Study): Motion {
  const { registration } = study;
  const field = (!registration && study.preview) || registrationOf(study).transform.field();
  const offset = headerOffset(study);
  const global = registration?.transform.global ?? translationAffine(offset);
  const map = fieldMap(field, global.matrix);
  return {
    field,
    map,
    global,
    globalName: registration ? traitsOfResult(registration.report).global : 'Translation',
    jacobian: () => registration?.transform.jacobian() ?? jacobianOfField(field),
    headerOffset: offset,
    distance: distanceBetween(affineMap(translationAffine(offset)), map),
  };
}

/** μ = log10 det Dφ, and NaN where the map folds. */
export function muSampler(jacobian: Image): Sampler {
  return derived([linearSampler(jacobian)], (values, count) => {
    for (let n = 0; n < count; n++) values[n] = values[n] > 0 ? Math.log10(values[n]) : NaN;
  });
}
