import * as v from 'valibot';
import { create } from 'zustand';
import type { RunId } from '../../src-shared/protocol/runs.js';
import type { Affine } from '../../src-solver/image/matrix.js';
import { resolveOptions } from '../../src-solver/methods/schema.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import { isAffine } from '../../src-solver/transform/chain.js';
import { documentPart } from './document/part.js';
import { registrationOptions } from './document/schemas.js';

interface Settings {
  options: RegistrationOptions;
  /** Whether the landmarks guide the alignment, and so no longer test it. */
  guideByLandmarks: boolean;
  /** `placement`, or the run that the next one starts from. */
  startFrom?: RunId;
  /** The last placement by hand, from the reference to the template. */
  placement?: Affine;
}

export const DEFAULT_SETTINGS: Settings = { options: resolveOptions(), guideByLandmarks: false };

export const useSettings = create<Settings>(() => DEFAULT_SETTINGS);

export const SETTINGS_PART = documentPart({
  name: 'settings',
  label: 'Change the settings',
  screen: 'pair',
  store: useSettings,
  keys: ['options', 'guideByLandmarks', 'startFrom', 'placement'],
  schema: v.object({
    options: registrationOptions,
    guideByLandmarks: v.boolean(),
    startFrom: v.optional(v.string()),
    placement: v.optional(v.custom<Affine>((value) => isAffine(value as Affine))),
  }),
  isWork: ({ placement }) => placement !== undefined,
});

export function changeOptions(changes: Partial<RegistrationOptions>): void {
  useSettings.setState(({ options }) => ({ options: { ...options, ...changes } }));
}
