export interface GroupSettings {
  permutations: number;
  seed: number;
  /** The full width at half maximum of a Gaussian that smooths μ before the groups are compared. */
  smoothingMm: number;
  modes: number;
  /** Whether the modes include each subject's translation, rigid or affine part. */
  keepGlobal: boolean;
}

export const DEFAULT_GROUP_SETTINGS: GroupSettings = {
  permutations: 5000,
  seed: 1,
  smoothingMm: 0,
  modes: 5,
  keepGlobal: false,
};

/** The least and the most. */
export const TEST_LIMITS = { permutations: [2, 100_000], seed: [0, 2 ** 31 - 1], smoothingMm: [0, 1000] } as const;
