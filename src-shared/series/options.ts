/** The options of a pair that have no part in a frame's map. */
export const FOR_PAIRS: readonly string[] = ['method', 'check', 'symmetric', 'mirror'];
