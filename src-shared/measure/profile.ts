import type { Image } from '../../src-solver/image/image.js';
import { add, scale, subtract } from '../../src-solver/image/matrix.js';
import { reductionOf } from '../../src-solver/large/enlarge.js';
import { gridOf, headerOffset, motionOf, muSampler } from '../view/scene/motion.js';
import { type Sampler, linearSampler, valueAt } from '../view/sampling/sampling.js';
import { warped } from '../view/scene/sources.js';
import { type Study, lengthUnit } from '../view/study.js';
import type { Line, Profile, ProfileSample } from './measurements.js';
import { finite } from './probe.js';

const MOST_SAMPLES = 1000;

type Curves = Partial<Record<Exclude<keyof ProfileSample, 'distance' | 'template'>, Sampler>>;

function within(image: Image | undefined): Sampler | undefined {
  return image && linearSampler(image, NaN);
}

function curvesInReference(study: Study): Curves {
  const { reference, registration } = study;
  if (!registration) return { reference: within(reference) };
  const inside = linearSampler(registration.transform.jacobian(), NaN);
  const clipped =
    (sampler: Sampler): Sampler =>
    (x, y, z) =>
      Number.isNaN(inside(x, y, z)) ? NaN : sampler(x, y, z);
  return {
    reference: within(reference),
    warped: reductionOf(registration) ? clipped(warped(study)) : within(registration.warped()),
    transported: within(registration.transported?.()),
    displacement: clipped(motionOf(study).distance),
    mu: clipped(muSampler(registration.transform.jacobian())),
  };
}

/** About one sample for each voxel along a line. */
export function measureProfile(study: Study, { space, from, to }: Line): Profile {
  const grid = gridOf(study, space);
  const span = subtract(to, from);
  const length = Math.hypot(...span);
  const steps = Math.min(MOST_SAMPLES, Math.max(1, Math.ceil(length / Math.min(...grid.spacing))));
  const offset = study.template && study.reference ? headerOffset(study) : scale(span, 0);
  const start = space === 'reference' ? from : subtract(from, offset);
  const template = within(study.template);
  const curves = Object.entries(curvesInReference(study));

  const samples = Array.from({ length: steps + 1 }, (_, step): ProfileSample => {
    const point = add(start, scale(span, step / steps));
    return {
      distance: (length * step) / steps,
      template: template && finite(valueAt(template, add(point, offset))),
      ...Object.fromEntries(curves.map(([name, sampler]) => [name, sampler && finite(valueAt(sampler, point))])),
    };
  });
  return { samples, unit: lengthUnit(grid) };
}
