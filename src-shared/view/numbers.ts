import type { LengthUnit } from './study.js';

/** For display: a few significant digits, a true minus sign, and an exponent only for extremes. */
export function formatNumber(value: number, digits: number = 3): string {
  if (!Number.isFinite(value)) return '–';
  const size = Math.abs(value);
  const extreme = size !== 0 && (size < 1e-3 || size >= 1e7);
  const rounded = size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  const text = extreme ? Number(value.toPrecision(digits)).toExponential().replace('+', '') : String(rounded);
  return text.replaceAll('-', '−');
}

export function formatPercent(share: number): string {
  return `${formatNumber(100 * share, 2)}%`;
}

/** The share in doubt, of which less than a thousandth is none. */
export function formatDoubt(share: number): string {
  return formatPercent(Number(share.toFixed(3)));
}

function roundNumbersAround(value: number, leadingDigits: readonly number[]): number[] {
  const exponent = Math.floor(Math.log10(value));
  return [...leadingDigits, 10].map((digits) => Number(`${digits}e${exponent}`));
}

/** The largest 1, 2 or 5 times a power of ten that is no greater than a positive value. */
export function roundDown(value: number): number {
  return roundNumbersAround(value, [1, 2, 5]).findLast((round) => round <= value) ?? value;
}

/** The nearest round number at or above a positive value, for the end of a scale. */
export function roundUp(value: number): number {
  return roundNumbersAround(value, [1, 1.5, 2, 3, 4, 5, 6, 8]).find((round) => round >= value) ?? value;
}

export interface ScaleBar {
  lengthMm: number;
  label: string;
}

/** The longest bar of a round length that fits into `roomMm`. */
export function scaleBar(roomMm: number, unit: LengthUnit): ScaleBar {
  const lengthMm = roundDown(roomMm);
  const inMicrons = unit === 'mm' && lengthMm < 1;
  return { lengthMm, label: inMicrons ? `${formatNumber(1000 * lengthMm)} µm` : `${formatNumber(lengthMm)} ${unit}` };
}
