// How each measured quantity is written, alike in the panels, the tables and the report. Files keep every digit.
import type { Fact } from '../../src-solver/contract/presentation.js';
import { formatNumber } from '../view/numbers.js';
import type { LandmarkErrors, Overlap } from './measurements.js';

/** A dash stands for a value that does not exist. */
export type Format = (value: number | undefined) => string;

function withDecimals(value: number, decimals: number, plus: string = ''): string {
  if (!Number.isFinite(value)) return '–';
  const digits = Math.abs(value).toFixed(decimals);
  return `${Number(digits) === 0 ? '' : value > 0 ? plus : '−'}${digits}`;
}

export const formatDice: Format = (dice = NaN) => withDecimals(dice, 3);

export const formatMu: Format = (mu = NaN) => withDecimals(mu, 3);

/** An area, a volume or a mass. */
export const formatSize: Format = (size = NaN) => formatNumber(size, 4);

/** From a share, such as 0.02 for +2.0%. */
export const formatSizeChange: Format = (share = NaN) =>
  Number.isFinite(share) ? `${withDecimals(100 * share, 1, '+')}%` : '–';

/** Two decimals, unless they would round it away, as in microscopy. */
export const formatLength: Format = (length = NaN) =>
  length > 0 && length < 0.1 ? formatNumber(length, 2) : withDecimals(length, 2);

/** The figures that rest on what the user knows of the images, and so do test the match. */
export function evidenceFacts(dice: Overlap | undefined, errors: Omit<LandmarkErrors, 'rows'> | undefined): Fact[] {
  const facts: Fact[] = [];
  if (dice)
    facts.push({
      label: 'Dice',
      value: `${formatDice(dice.meanBefore)} to ${formatDice(dice.meanAfter)}`,
      help: 'Overlap of the two label images, from 0 (none) to 1 (full): the mean over the labels, before and after.',
    });
  if (errors?.before && errors.after)
    facts.push({
      label: 'Landmark error',
      value: `${formatLength(errors.before.mean)} to ${formatLength(errors.after.mean)} ${errors.unit}`,
      help: 'The mean distance between matching landmarks, before and after.',
    });
  return facts;
}
