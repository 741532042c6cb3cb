// Finds the maps of a series' frames, one after another.
import type { RegistrationOptions } from '../../contract/options.js';
import type { Image } from '../../image/image.js';
import { type Affine, composeAffine } from '../../image/matrix.js';
import { traitsOf } from '../../methods/catalogue.js';
import { fieldChain } from '../../transform/chain.js';
import { chainField } from '../../transform/evaluate-chain.js';
import { deformFrame } from './deform.js';
import type { SolvedMap } from './frame-map.js';
import { isRuined } from './outliers.js';
import { type Fit, type FitSettings, Reference, withReference } from './reference.js';
import { noMotion } from './survey.js';
import type { TargetImage } from './target.js';

/** A ruined frame has only its match. After transport from the frame before, `step` is that transport. */
export type Followed = (SolvedMap & { step?: SolvedMap & { wasserstein?: number } }) | { match: number };

export interface Follower {
  /** Frames must come in order. */
  follow(frame: number, image: Image): Promise<Followed>;
  release(): void;
}

type Settings = FitSettings & { usual: number };

/** A ruined frame is not worth deforming, and a deformation would flatter it. */
async function complete(
  fit: Fit,
  reference: Reference,
  image: Image,
  options: RegistrationOptions,
  { usual, monitor }: Settings,
): Promise<(SolvedMap & { wasserstein?: number }) | { match: number }> {
  if (isRuined(fit.match, usual)) return { match: fit.match };
  if (!traitsOf(options).deforms) return fit;
  const deformed = await deformFrame(image, reference, fit.global, options, monitor);
  return { ...deformed, match: Math.max(fit.match, reference.matchOf(image, { field: deformed.field })) };
}

/** Each frame starts from the map of the last sound one. */
export function followToTarget(target: TargetImage, options: RegistrationOptions, given: FitSettings): Follower {
  const [reference, settings] = [new Reference(target.image), { ...given, usual: target.usual }];
  let last: { image: Image; global: Affine } | undefined;

  /** A frame whose contrast has strayed far from the reference's may still match its neighbour. */
  async function fitFrame(frame: number, image: Image): Promise<Fit> {
    const start = target.starts.get(frame) ?? last?.global ?? noMotion(image);
    const rest = target.starts.has(frame) && target.noisyMean?.image(frame);
    const fit = await (rest
      ? withReference(rest, (own) => own.fit(image, start, settings))
      : reference.fit(image, start, settings));
    if (!last || !isRuined(fit.match, settings.usual)) return fit;
    const step = await withReference(last.image, (own) =>
      own.fit(image, noMotion(image), { ...settings, usual: undefined }),
    );
    return isRuined(step.match, settings.usual) ? fit : { ...step, global: composeAffine(step.global, last.global) };
  }

  return {
    async follow(frame, image) {
      if (frame === target.still) {
        last = { image, global: noMotion(image) };
        return { global: last.global, match: reference.matchOf(image, { affine: last.global }), converged: true };
      }
      const fit = await fitFrame(frame, image);
      if (!isRuined(fit.match, settings.usual)) last = { image, global: fit.global };
      return complete(fit, reference, image, options, settings);
    },
    release: () => reference.release(),
  };
}

/** x ↦ step(before(x)). */
function joined(before: SolvedMap, step: SolvedMap): SolvedMap {
  const global = composeAffine(step.global, before.global);
  if (!before.field || !step.field) return { ...step, global };
  const chain = [...fieldChain(before.field, before.global), ...fieldChain(step.field, step.global)];
  return { ...step, global, field: chainField(chain, step.field.grid) };
}

/**
 * Each frame is matched to the last sound one, and the maps are joined. The first sound frame stays: that is the first
 * that matches `typical`, since a ruined one would leave the others nothing to match.
 */
export function followPrevious(typical: Image, options: RegistrationOptions, settings: Settings): Follower {
  let last: { image: Image; map: SolvedMap } | undefined;
  return {
    async follow(_, image) {
      const still = noMotion(image);
      if (!last) {
        const { match } = await withReference(typical, (reference) => reference.fit(image, still, settings));
        if (isRuined(match, settings.usual)) return { match };
        last = { image, map: { global: still, match: 1, converged: true } };
        return last.map;
      }
      const step = await withReference(last.image, async (reference) =>
        complete(await reference.fit(image, still, settings), reference, image, options, settings),
      );
      if (!('global' in step)) return step;
      last = { image, map: joined(last.map, step) };
      return { ...last.map, step };
    },
    release() {},
  };
}
