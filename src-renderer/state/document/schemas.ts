// Pieces for checking what comes back from a project file.
import * as v from 'valibot';
import { resolveOptions } from '../../../src-solver/methods/schema.js';

export const finite = v.pipe(v.number(), v.finite());
export const positive = v.pipe(finite, v.gtValue(0));
export const point = v.pipe(v.array(finite), v.minLength(2), v.maxLength(3));

export function between(low: number, high: number): v.GenericSchema<number> {
  return v.pipe(finite, v.minValue(low), v.maxValue(high));
}

/** A `Source` or a `Target`. The project keeps the file or folder behind each one that a part holds. */
export const file = v.object({ ticket: v.string(), name: v.string() });

export const registrationOptions = v.pipe(
  v.record(v.string(), v.unknown()),
  v.transform((options) => resolveOptions(options)),
);
