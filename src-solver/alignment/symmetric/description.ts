// What the methods that can be symmetric declare and say. The page imports this, so it holds no numerics.
import { lengthFact } from '../../contract/facts.js';
import type { SwitchOption } from '../../contract/options.js';
import type { Fact, Wording } from '../../contract/presentation.js';
import type { Report } from '../../contract/registration.js';

export const SYMMETRIC: SwitchOption = {
  kind: 'switch',
  flag: 'symmetric',
  label: 'Symmetric, for two visits',
  help: 'Favours neither image, so that swapping them gives the inverse map. Use it to measure change of volume.',
  advanced: false,
  default: false,
};

export function symmetryFacts({ oneWayGap }: Report, wording: Wording): Fact[] {
  const help = 'How far apart the fits in the two directions take a typical point. The symmetric map lies midway.';
  return oneWayGap === undefined ? [] : [lengthFact('One-way gap', oneWayGap, help, wording)];
}

export function symmetrySentences({ oneWayGap }: Report): string[] {
  if (oneWayGap === undefined) return [];
  return ['It was fitted in both directions, and the inverse-consistent map midway between the two fits was taken.'];
}
