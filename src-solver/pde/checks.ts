// The solvers' checks of what the user gives them.
import { InputError } from '../support/errors.js';

export function checkAtLeast(name: string, value: number, least: number): void {
  if (!(Number.isFinite(value) && value >= least))
    throw new InputError(`${name} must be at least ${least}, not ${value}.`);
}

export function checkPositive(name: string, value: number | undefined): asserts value is number {
  if (!(Number.isFinite(value) && Number(value) > 0))
    throw new InputError(`${name} must be a positive number, not ${value}.`);
}

export function checkCount(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new InputError(`${name} must be a whole number from ${least} to ${most}, not ${value}.`);
}

export function checkChoice(name: string, value: unknown, choices: readonly string[]): void {
  if (choices.includes(value as string)) return;
  throw new InputError(`The ${name} must be one of ${choices.join(', ')}, not "${String(value)}".`);
}

export function checkInterval([from, to]: readonly [number, number]): void {
  if (Number.isFinite(to - from) && from < to) return;
  throw new InputError(`Each side of the domain must run from a lower number to a higher, not ${from} to ${to}.`);
}

/** Returns the value that one of the user's functions gave at this place. */
export function finiteAt(name: string, value: number, ...place: number[]): number {
  if (!Number.isFinite(value))
    throw new InputError(`${name} must be finite, but at (${place.join(', ')}) it is ${value}.`);
  return value;
}
