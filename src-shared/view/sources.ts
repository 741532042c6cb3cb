// The scalar pictures that views are made of, each as a function of a point in the reference.
import { InputError } from '../../src-solver/errors.js';
import { backgroundValue } from '../../src-solver/image/background.js';
import type { Image } from '../../src-solver/image/image.js';
import { translationAffine } from '../../src-solver/image/matrix.js';
import { MorphPath } from './morph-path.js';
import { headerOffset, imageOf, motionOf } from './motion.js';
import { remembered } from './remembered.js';
import { type Sampler, affineMap, linearSampler, pullBack } from './sampling.js';
import type { Space, Study } from './study.js';
import { type Conversion, densityOrigin, fromMass, isTransport, massOf, sameUnits } from './units.js';

const backgroundOf = remembered((image: Image) => backgroundValue(image));

function templateOnBackground(study: Study): Sampler {
  const template = imageOf(study, 'template');
  return linearSampler(template, backgroundOf(template));
}

function converted(sampler: Sampler, { factor, shift }: Conversion): Sampler {
  return (x, y, z) => factor * sampler(x, y, z) + shift;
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
  return (x, y, z) => origin + (moved(x, y, z) - origin) * jacobian(x, y, z);
}

interface Differences {
  before: Sampler;
  after?: Sampler;
  note?: string;
}

function less(moving: Sampler, reference: Sampler): Sampler {
  return (x, y, z) => moving(x, y, z) - reference(x, y, z);
}

function massDifferences(study: Study): Differences {
  const reference = asMass(study, 'reference');
  return {
    before: less(unregistered(study, asMass(study, 'template')), reference),
    after: less(transported(study), reference),
    note:
      (study.templateMask ?? study.referenceMask)
        ? 'Mass in the masks, totals made equal'
        : 'Mass only, totals made equal',
  };
}

/** The template before and after, in the reference's units, less the reference. */
export function differences(study: Study): Differences {
  if (isTransport(study)) return massDifferences(study);
  const [reference, conversion] = [linearSampler(imageOf(study, 'reference')), sameUnits(study)];
  const template = converted(templateOnBackground(study), conversion);
  return {
    before: less(unregistered(study, template), reference),
    after: study.registration && less(warped(study, template), reference),
    note: conversion.factor === 1 && conversion.shift === 0 ? undefined : 'Template scaled to the reference’s range',
  };
}

/**
 * The template on its way to the reference. In a transport, the density at a point is the mass that will end at x over
 * the volume that it has now. That mass is known from both ends of the path, as the template's and as the transported
 * image's. Blending the two keeps the total, and makes each end exactly its image.
 */
export function morphed(study: Study, time: number): Sampler {
  if (time <= 0) return isTransport(study) ? unregistered(study, asMass(study, 'template')) : unregistered(study);
  if (time >= 1) return isTransport(study) ? transported(study) : warped(study);
  const path = new MorphPath(motionOf(study), time);
  const { end } = path;
  const carried = isTransport(study) ? massCarried(study, path, time) : warped(study);
  return (x, y, z) => {
    path.trace(x, y, z);
    return carried(end[0], end[1], end[2]);
  };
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
