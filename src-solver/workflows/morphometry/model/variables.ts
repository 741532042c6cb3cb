// What is known of each scan besides its image.

export interface Variable {
  name: string;
  /** One for each scan: a number, or a position in `groups`. */
  values: readonly number[];
  groups?: readonly string[];
  unit?: string;
}

/** Whether subjects are compared with each other, or each with their own other scans. */
export type Contrast = 'between' | 'within';

export interface Variables {
  /** Numbers, or two groups. */
  tested: Variable;
  covariates: readonly Variable[];
  /** The scans of each subject. */
  subjects: readonly (readonly number[])[];
  /** By default it follows from how the tested variable changes. */
  contrast?: Contrast;
}

/** Its columns in a design matrix: one for each group but the first. */
export function columnsOf({ values, groups }: Variable): number[][] {
  return groups ? groups.slice(1).map((_, group) => values.map((value) => Number(value === group + 1))) : [[...values]];
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function standardDeviation(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1));
}

export function valuesAt<Value>(values: readonly Value[], positions: readonly number[]): Value[] {
  return positions.map((position) => values[position]);
}

/** For columns, which are too long for the `dot` of points. */
export function dot(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}
