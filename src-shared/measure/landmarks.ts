import { InputError } from '../../src-solver/support/errors.js';
import { subtract } from '../../src-solver/image/matrix.js';
import type { LandmarkPair } from '../../src-solver/contract/registration.js';
import { gridOf } from '../view/scene/motion.js';
import { pointAt, valueAt } from '../view/sampling/sampling.js';
import { type Study, lengthUnit } from '../view/study.js';
import type { ErrorSummary, LandmarkErrors } from './measurements.js';
import { doubtFrom, mapFrom } from './size-change.js';

function summarise(errors: readonly number[]): ErrorSummary | undefined {
  if (errors.length === 0) return undefined;
  const sorted = errors.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return {
    mean: sorted.reduce((sum, error) => sum + error, 0) / sorted.length,
    median: (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2,
    largest: sorted[sorted.length - 1],
  };
}

/** The distance from each template point to its reference point x, and to φ(x). */
export function landmarkErrors(study: Study, pairs: readonly LandmarkPair[]): LandmarkErrors {
  const grid = gridOf(study, 'reference');
  const map = study.registration && mapFrom(study, 'reference');
  const doubtAt = map && doubtFrom(study, 'reference');
  const rows = pairs.map(({ template, reference }, at) => {
    if ([template, reference].some((point) => point.length !== grid.size.length || !point.every(Number.isFinite)))
      throw new InputError(`Landmark ${at + 1} needs ${grid.size.length} coordinates in each image.`);
    const mapped = map && pointAt(map, reference);
    const doubtful = doubtAt && valueAt(doubtAt, reference) === 1;
    const before = Math.hypot(...subtract(template, reference));
    return { before, after: mapped && Math.hypot(...subtract(template, mapped)), mapped, doubtful };
  });
  return {
    rows,
    before: summarise(rows.map(({ before }) => before)),
    after: summarise(rows.flatMap(({ after }) => after ?? [])),
    unit: lengthUnit(grid),
  };
}
