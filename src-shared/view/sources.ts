// The scalar pictures that views are made of, each as a function of a point in the reference.
import { InputError } from '../../src-solver/errors.js';
import { backgroundValue } from '../../src-solver/image/background.js';
import type { Image } from '../../src-solver/image/image.js';
import { translationAffine } from '../../src-solver/image/matrix.js';
import { MorphPath } from './morph-path.js';
import { headerOffset, imageOf, motionOf } from './motion.js';
import { remembered } from './remembered.js';
import { type Sampler, affineMap, linearSampler, pullBack } from './sampling.js';
import type { Study } from './study.js';
import { type Conversion, densityOrigin, equalMass, isTransport, sameUnits } from './units.js';

const backgroundOf = remembered((image: Image) => backgroundValue(image));

function templateOnBackground(study: Study): Sampler {
  const template = imageOf(study, 'template');
  return linearSampler(template, backgroundOf(template));
}

export function converted(sampler: Sampler, { factor, shift }: Conversion): Sampler {
  return (x, y, z) => factor * sampler(x, y, z) + shift;
}

export function unregistered(study: Study): Sampler {
  return pullBack(templateOnBackground(study), affineMap(translationAffine(headerOffset(study))));
}

export function warped(study: Study): Sampler {
  return pullBack(templateOnBackground(study), motionOf(study).map);
}

export function transported(study: Study): Sampler {
  if (study.registration?.transported) return linearSampler(study.registration.transported());
  if (study.registration) throw new InputError('Only transport gives a transported image. See the warped one instead.');
  const [moved, jacobian] = [converted(warped(study), equalMass(study)), linearSampler(motionOf(study).jacobian())];
  const origin = densityOrigin(study);
  return (x, y, z) => origin + (moved(x, y, z) - origin) * jacobian(x, y, z);
}

/** The template before and after, in the reference's units, less the reference. */
export function differences(study: Study): { before: Sampler; after?: Sampler; note?: string } {
  const reference = linearSampler(imageOf(study, 'reference'));
  const less =
    (sampler: Sampler): Sampler =>
    (x, y, z) =>
      sampler(x, y, z) - reference(x, y, z);
  const conversion = isTransport(study) ? equalMass(study) : sameUnits(study);
  const before = less(converted(unregistered(study), conversion));
  const scaled = isTransport(study) ? 'Template scaled to equal mass' : 'Template scaled to the reference’s range';
  const note = Math.abs(conversion.factor - 1) > 0.01 ? scaled : undefined;
  if (!study.registration && !study.preview) return { before, note };
  return { before, after: less(isTransport(study) ? transported(study) : converted(warped(study), conversion)), note };
}

/**
 * The template on its way to the reference. In a transport, the density at a point is the mass that will end at x over
 * the volume that it has now. That mass is known from both ends of the path, as the template's and as the transported
 * image's. Blending the two keeps the total, and makes each end exactly its image.
 */
export function morphed(study: Study, time: number): Sampler {
  if (time <= 0) return isTransport(study) ? converted(unregistered(study), equalMass(study)) : unregistered(study);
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
  const [start, finish, origin] = [
    converted(warped(study), equalMass(study)),
    transported(study),
    densityOrigin(study),
  ];
  return (x, y, z) => {
    const volume = path.volumeNow();
    if (volume <= 0) return (1 - time) * start(x, y, z) + time * finish(x, y, z);
    const mass = (1 - time) * (start(x, y, z) - origin) * path.volumeAtStart() + time * (finish(x, y, z) - origin);
    return origin + mass / volume;
  };
}
