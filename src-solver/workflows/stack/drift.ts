// Tissue that runs obliquely through a stack draws every link the same way, so matching alone shears the stack. Only the
// sections' places on the stage tell against that: if each was laid down by itself, they scatter but have no trend.
import { type Grid, gridCentre } from '../../image/grid.js';
import { type Affine, applyAffine, composeAffine, determinant, subtract } from '../../image/matrix.js';
import { changeOf, mapOf, radiusOf } from './changes.js';

/** A trend is judged from so many sections, and not from fewer than the least. */
const WINDOW = { sections: 21, least: 10 };
/** Von Neumann's ratio is 2 for independent values, and far lower for a stage that creeps or wanders. */
const INDEPENDENT = { from: 0.7, fully: 1.3 };
/** The drift to expect with each section, as a share of how far the links contradict each other. */
const DRIFT_PER_MISS = 0.5;

interface Place {
  section: number;
  value: number;
}

/** The part of the places' slope that is likely drift, whose standard deviation is `expected`. */
function driftIn(places: readonly Place[], expected: number): number {
  const meanOf = (term: (place: Place, at: number) => number): number =>
    places.reduce((sum, place, at) => sum + term(place, at), 0) / places.length;
  const [middle, mean] = [meanOf(({ section }) => section), meanOf(({ value }) => value)];
  const scatter = meanOf(({ value }) => (value - mean) ** 2);
  const steps = meanOf(({ value }, at) => (value - (places[at - 1]?.value ?? value)) ** 2);
  const belief = Math.min(1, (steps / scatter - INDEPENDENT.from) / (INDEPENDENT.fully - INDEPENDENT.from));
  if (!(belief > 0)) return 0;
  const leverage = meanOf(({ section }) => (section - middle) ** 2);
  const slope = meanOf(({ section, value }) => (section - middle) * (value - mean)) / leverage;
  return (belief * slope * expected ** 2) / (expected ** 2 + scatter / (places.length * leverage));
}

/**
 * @param linked The sections whose poses were found, in order.
 * @param miss The median by which the links miss, in mm. Where they agree, nothing is changed.
 */
export function withoutDrift(
  poses: readonly Affine[],
  grids: readonly Grid[],
  { linked, still, miss }: { linked: readonly number[]; still: number; miss: number },
): Affine[] {
  const faceUp = linked.filter((section) => determinant(poses[section].matrix) > 0);
  if (faceUp.length < WINDOW.least) return [...poses];
  const [centre, radius] = [gridCentre(grids[still]), radiusOf(grids[still])];
  const motions = poses.map((pose, section) => [
    ...subtract(applyAffine(pose, centre), gridCentre(grids[section])),
    changeOf(pose, centre).motion[2],
  ]);
  const drifts = [1, 1, 1 / radius].map((unit, part) => {
    let sum = 0;
    return poses.map((_, section) => {
      const before = faceUp.filter((other) => other < section).length;
      const first = Math.max(0, Math.min(before - (WINDOW.sections >> 1), faceUp.length - WINDOW.sections));
      const places = faceUp
        .slice(first, first + WINDOW.sections)
        .map((near) => ({ section: near, value: motions[near][part] }));
      return (sum += driftIn(places, DRIFT_PER_MISS * miss * unit));
    });
  });
  return poses.map((pose, section) =>
    composeAffine(
      pose,
      mapOf(
        drifts.map((drift) => drift[still] - drift[section]),
        [0, 0, 0],
        centre,
      ),
    ),
  );
}
