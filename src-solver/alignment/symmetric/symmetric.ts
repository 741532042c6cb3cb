// An alignment that favours neither image: swapping them gives the inverse map.
import type { ModelName } from '../../contract/options.js';
import type { ImagePair, Monitor, Report, Warning } from '../../contract/registration.js';
import { transformFromMatrix } from '../../transform/chain-transform.js';
import { createTransform } from '../../transform/invert.js';
import type { Transform } from '../../transform/transform.js';
import type { AlignOptions } from '../align.js';
import { type BothWays, type OneWay, alignBothWays } from './both-ways.js';
import { midwayAffine, midwayField } from './midway.js';

/** Rounds of averaging, after which only the error of interpolation is left. Flexible maps start further apart. */
const ROUNDS: Record<ModelName, number> = { smooth: 2, flexible: 4 };
/** In tolerances. Two fits that are further apart have found different answers, and their mean is neither. */
const WIDEST_GAP = 3;

export interface SymmetricAlignment extends OneWay, Pick<Report, 'oneWayGap'> {
  /** The fits from the reference to the template and back. They were made apart, so they can check each other. */
  oneWay: Transform[];
}

async function midwayTransform([ahead, back]: OneWay[], { checkpoint }: Monitor): Promise<Transform> {
  const { referenceGrid, templateGrid } = ahead.transform;
  if (!ahead.deformation)
    return transformFromMatrix(
      midwayAffine(ahead.transform.global, back.transform.global),
      referenceGrid,
      templateGrid,
    );
  const [there, home] = [ahead, back].map(({ transform }) => ({ field: transform.field(), global: transform.global }));
  const { field, global } = await midwayField(there, home, ROUNDS[ahead.deformation.model], checkpoint);
  return createTransform(field, templateGrid, global);
}

function warningsOf({ fits, gapMm, toleranceMm }: BothWays): Warning[] {
  const all = fits.flatMap(({ warnings }) => warnings);
  const message =
    'Aligning one way and the other gives quite different maps, so their mean may be wrong. ' +
    'Check the overlay before you use the result.';
  if (gapMm > WIDEST_GAP * toleranceMm) all.push({ code: 'poor-match', message });
  return all.filter(
    ({ code }, at) => at < fits[0].warnings.length || all.findIndex((other) => other.code === code) === at,
  );
}

export async function alignSymmetrically(
  pair: ImagePair,
  options: AlignOptions,
  monitor: Monitor = {},
): Promise<SymmetricAlignment> {
  const bothWays = await alignBothWays(pair, { ...options, detail: true }, monitor);
  const [ahead, back] = bothWays.fits;
  monitor.onProgress?.({ stage: 'Joining the two directions', fraction: 0.97 });
  const transform = await midwayTransform(bothWays.fits, monitor);
  const meanOf = (when: 'before' | 'after'): number => (ahead.similarity[when] + back.similarity[when]) / 2;
  return {
    ...ahead,
    transform,
    oneWay: [ahead.transform, back.transform],
    oneWayGap: bothWays.gapMm,
    converged: ahead.converged && back.converged,
    residual: Math.max(ahead.residual, back.residual),
    similarity: { measure: ahead.similarity.measure, before: meanOf('before'), after: meanOf('after') },
    warnings: warningsOf(bothWays),
  };
}
