/** The array's axes, as BIDS names them. */
export const AXES = ['i', 'j', 'k'] as const;
export type AxisName = (typeof AXES)[number];
