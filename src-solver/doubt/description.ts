// What every method that deforms declares for its check. The page imports this, so it holds no numerics.
import type { WorldPoint } from '../image/grid.js';
import type { NamedMap } from '../contract/maps.js';
import type { SwitchOption } from '../contract/options.js';

declare module '../contract/options.js' {
  interface RegistrationOptions {
    check?: boolean;
  }
}

declare module '../contract/registration.js' {
  interface MapNames {
    /** From 0 to 1. From 0.5 up, φ is not to be taken as the matching point. */
    doubt: true;
  }
  interface WarningCodes {
    'doubtful-map': true;
    'not-anatomical': true;
    'not-checked': true;
  }
  interface Report {
    /** The share of the subject whose doubt is 0.5 or more. Absent if the map was not checked. */
    doubtfulShare?: number;
    /** In the reference: the heart of the worst doubtful place, if there is one. */
    worstDoubt?: WorldPoint;
    /** Millimetres: the check takes two points that are nearer than this for the same spot. */
    doubtTolerance?: number;
  }
}

/** From this doubt up, φ is not to be taken as the matching point. */
export const DOUBTFUL = 0.5;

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
