import type { WorldPoint } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { add, subtract } from '../../src-solver/image/matrix.js';
import { mapOf } from '../../src-solver/contract/maps.js';
import { METHOD_MAPS } from '../../src-solver/methods/catalogue.js';
import { gridOf, headerOffset, muSampler, registrationOf } from '../view/scene/motion.js';
import { mapUnit } from '../view/drawing/named-maps.js';
import { nearestSampler, pointAt, valueAt } from '../view/sampling/sampling.js';
import { type Space, type Study, lengthUnit } from '../view/study.js';
import type { Probe } from './measurements.js';
import { mapFrom } from './size-change.js';

export function finite(value: number): number | undefined {
  return Number.isFinite(value) ? value : undefined;
}

function voxelValue(image: Image | undefined, point: WorldPoint): number | undefined {
  return image?.grid.size.length === point.length ? finite(valueAt(nearestSampler(image, NaN), point)) : undefined;
}

function matchOf(study: Study, space: Space, point: WorldPoint): WorldPoint {
  if (study.registration) return pointAt(mapFrom(study, space), point);
  if (study.template?.grid.size.length !== study.reference?.grid.size.length) return point;
  return (space === 'reference' ? add : subtract)(point, headerOffset(study));
}

/** The method's own maps. Those that are moved images would only repeat the two values. */
function mapValues(study: Study, point: WorldPoint): Probe['maps'] {
  return METHOD_MAPS.filter(({ scale }) => scale !== 'intensity').flatMap((map) => {
    const value = voxelValue(mapOf(registrationOf(study), map.name), point);
    return value === undefined ? [] : [{ label: map.label, value, unit: mapUnit(study, map) }];
  });
}

export function probe(study: Study, space: Space, point: WorldPoint): Probe {
  const unit = lengthUnit(gridOf(study, space));
  const match = matchOf(study, space, point);
  const [template, reference] = space === 'template' ? [point, match] : [match, point];
  const values: Probe = {
    points: { template, reference },
    templateValue: voxelValue(study.template, template),
    referenceValue: voxelValue(study.reference, reference),
    folded: false,
    unit,
  };
  const jacobian = study.registration?.transform.jacobian();
  if (!jacobian || voxelValue(jacobian, reference) === undefined) return values;
  const mu = finite(valueAt(muSampler(jacobian), reference));
  const maps = mapValues(study, reference);
  return { ...values, displacement: subtract(template, reference), mu, folded: mu === undefined, maps };
}
