import { createContext, useContext } from 'react';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import { changeOptions, useSettings } from './settings-store.js';

export interface EditedOptions {
  options: RegistrationOptions;
  change(changes: Partial<RegistrationOptions>): void;
}

/** Lets the settings' controls act on other options than the pair's, such as a cohort's. */
export const OptionsContext = createContext<EditedOptions | undefined>(undefined);

export function useOptions(): EditedOptions {
  const options = useSettings((state) => state.options);
  return useContext(OptionsContext) ?? { options, change: changeOptions };
}
