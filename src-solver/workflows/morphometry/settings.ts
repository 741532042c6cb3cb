import { DEFAULT_GROUP_SETTINGS, type GroupSettings } from '../statistics/group-settings.js';

export interface MorphometrySettings extends Pick<GroupSettings, 'permutations' | 'seed' | 'smoothingMm'> {
  /** Whether regions go by the false discovery rate, and not by the family-wise error. */
  fdr: boolean;
  predict: boolean;
}

const { permutations, seed, smoothingMm } = DEFAULT_GROUP_SETTINGS;

export const DEFAULT_MORPHOMETRY_SETTINGS: MorphometrySettings = {
  permutations,
  seed,
  smoothingMm,
  fdr: false,
  predict: false,
};
