/** The family-wise error rate. */
export const ALPHA = 0.05;

/** Maps hold p in float32, where 0.05 is a little more than 0.05. */
export function isSignificant(p: number): boolean {
  return p <= Math.fround(ALPHA);
}

/** Without the digits that float32 adds. */
export function roundedP(p: number): number {
  return Number(p.toPrecision(6));
}
