// The scalar pictures that views are made of, each as a function of a point in the reference.
import { InputError } from '../../../src-solver/support/errors.js';
import { type NamedMap, hasMap, mapOf } from '../../../src-solver/contract/maps.js';
import { presentationOf } from '../../../src-solver/methods/catalogue.js';
import { backgroundValue } from '../../../src-solver/image/background.js';
import type { Image } from '../../../src-solver/image/image.js';
import { translationAffine } from '../../../src-solver/image/matrix.js';
import { derived } from '../sampling/batches.js';
import { MorphPath } from './morph-path.js';
import { headerOffset, imageOf, motionOf } from './motion.js';
import { AIR_HU, isHounsfield } from '../sampling/ranges.js';
import { remembered } from '../remembered.js';
import { type Sampler, affineMap, linearSampler, pullBack } from '../sampling/sampling.js';
import type { Space, Study } from '../study.js';
import { type Conversion, densityOrigin, fromMass, isBalanced, isTransport, massOf, sameUnits } from './units.js';

const backgroundOf = remembered((image: Image) => backgroundValue(image));

function templateOnBackground(study: Study): Sampler {
  const template = imageOf(study, 'template');
  return linearSampler(template, backgroundOf(template));
}

function converted(sampler: Sampler, { factor, shift }: Conversion): Sampler {
  return derived([sampler], (values, count) => {
    for (let n = 0; n < count; n++) values[n] = factor * values[n] + shift;
  });
}

/** An image as transport sees it, without padding, hot pixels or what a mask leaves out, in the reference's units. */
function asMass(study: Study, space: Space): Sampler {
  const hasBackground = study.registration?.report.density[space] !== 'raw';
  return converted(linearSampler(massOf(study, space), hasBackground ? 0 : undefined), fromMass(study, space));
}

export function unregistered(study: Study, template: Sampler = templateOnBackground(study)): Sampler {
  return pullBack(template, affineMap(translationAffine(headerOffset(study))));
}

export function warped(study: Study, template: Sampler = templateOnBackground(study)): Sampler {
  return pullBack(template, motionOf(study).map);
}

export function transported(study: Study): Sampler {
  if (study.registration?.transported) return linearSampler(study.registration.transported());
  if (study.registration) throw new InputError('Only transport gives a transported image. See the warped one instead.');
  const [moved, jacobian] = [warped(study, asMass(study, 'template')), linearSampler(motionOf(study).jacobian())];
  const origin = densityOrigin(study);
  return derived([moved, jacobian], (values, count, volumes) => {
    for (let n = 0; n < count; n++) values[n] = origin + (values[n] - origin) * volumes[n];
  });
}

interface Differences {
  before: Sampler;
  after?: Sampler;
  note?: string;
}

function less(moving: Sampler, reference: Sampler): Sampler {
  return derived([moving, reference], (values, count, others) => {
    for (let n = 0; n < count; n++) values[n] -= others[n];
  });
}

/** The padding around a CT's field of view would otherwise be the largest difference of all. */
function paddingAsAir(image: Image, sampler: Sampler): Sampler {
  if (!isHounsfield(image)) return sampler;
  return derived([sampler], (values, count) => {
    for (let n = 0; n < count; n++) if (values[n] < AIR_HU) values[n] = AIR_HU;
  });
}

function massDifferences(study: Study): Differences {
  const reference = asMass(study, 'reference');
  return {
    before: less(unregistered(study, asMass(study, 'template')), reference),
    after: less(transported(study), reference),
    note: `${(study.templateMask ?? study.referenceMask) ? 'Mass in the masks' : 'Mass only'}${isBalanced(study) ? ', totals made equal' : ''}`,
  };
}

/** The two maps that the result's method `compares`, unless one of them was not saved. */
export function comparedMaps({ registration }: Study): readonly NamedMap[] | undefined {
  const maps = registration && presentationOf(registration.report.method).compares;
  return maps?.every(({ name }) => hasMap(registration!, name)) ? maps : undefined;
}

/** The template before and after, in the reference's units, less the reference. Compared maps stand in for both after. */
export function differences(study: Study): Differences {
  if (isTransport(study)) return massDifferences(study);
  const [fixed, conversion] = [imageOf(study, 'reference'), sameUnits(study)];
  const reference = paddingAsAir(fixed, linearSampler(fixed));
  const template = converted(paddingAsAir(imageOf(study, 'template'), templateOnBackground(study)), conversion);
  const [moved, still] = comparedMaps(study)?.map(({ name }) => linearSampler(mapOf(study.registration!, name)!)) ?? [];
  return {
    before: less(unregistered(study, template), reference),
    after: study.registration && less(moved ?? warped(study, template), still ?? reference),
    note: conversion.factor === 1 && conversion.shift === 0 ? undefined : 'Template scaled to the reference’s range',
  };
}

/** Reads, for each point, the reference's point that its matter is heading for. */
function atEndOf(path: MorphPath, sampler: Sampler): Sampler {
  const { end } = path;
  return (x, y, z) => {
    path.trace(x, y, z);
    return sampler(end[0], end[1], end[2]);
  };
}

/** The template, or what lies on it, moved a share of the way with its values unchanged. */
export function warpedPartWay(study: Study, time: number, template: Sampler = templateOnBackground(study)): Sampler {
  if (time <= 0) return unregistered(study, template);
  if (time >= 1) return warped(study, template);
  return atEndOf(new MorphPath(motionOf(study), time), warped(study, template));
}

/**
 * The template on its way to the reference. In a transport, the density at a point is the mass that will end at x over
 * the volume that it has now. That mass is known from both ends of the path, as the template's and as the transported
 * image's. Blending the two keeps the total, and makes each end exactly its image.
 */
export function morphed(study: Study, time: number): Sampler {
  if (!isTransport(study)) return warpedPartWay(study, time);
  if (time <= 0) return unregistered(study, asMass(study, 'template'));
  if (time >= 1) return transported(study);
  const path = new MorphPath(motionOf(study), time);
  return atEndOf(path, massCarried(study, path, time));
}

function massCarried(study: Study, path: MorphPath, time: number): Sampler {
  const [start, finish, origin] = [warped(study, asMass(study, 'template')), transported(study), densityOrigin(study)];
  return (x, y, z) => {
    const volume = path.volumeNow();
    if (volume <= 0) return (1 - time) * start(x, y, z) + time * finish(x, y, z);
    const mass = (1 - time) * (start(x, y, z) - origin) * path.volumeAtStart() + time * (finish(x, y, z) - origin);
    return origin + mass / volume;
  };
}
