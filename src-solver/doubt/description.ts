// What every method that deforms declares for its check. The page imports this, so it holds no numerics.
import type { NamedMap } from '../contract/maps.js';
import type { SwitchOption } from '../contract/options.js';

/** From this doubt up, φ is not to be taken as the matching point. */
export const DOUBTFUL = 0.5;

/** From this doubtful share of the subject up, a map has not passed its check. */
export const NOTABLE_SHARE = 0.1;

export const CHECK: SwitchOption = {
  kind: 'switch',
  flag: 'no-check',
  label: 'Check the map',
  help: 'The check follows the solve, and finds where the map is in doubt.',
  advanced: true,
  default: true,
};

export const DOUBT: NamedMap = {
  name: 'doubt',
  file: 'doubt.nii.gz',
  label: 'Doubt',
  help: 'How far the images speak against the map. From 0.5 up, do not take it to give the matching point.',
  unit: 'none',
  scale: { palette: 'magma', limit: 1 },
};
