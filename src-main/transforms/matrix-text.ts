// A matrix as rows of numbers, as FLIRT, NiftyReg and AFNI write it.
import type { Program } from '../../src-shared/transform-programs.js';
import { type Affine, determinant, subtract } from '../../src-solver/image/matrix.js';
import { Unreadable } from '../io/files/file-errors.js';

/** How far the last row may be from 0 0 0 1. FreeSurfer computes it in float32. */
const ROUNDING = 1e-4;

/** Some builds of FLIRT write hexadecimal fractions. */
function numberIn(word: string): number {
  const [, sign, whole, fraction = '', exponent] = /^(-?)0x([\da-f]+)(?:\.([\da-f]*))?p([-+]?\d+)$/i.exec(word) ?? [];
  if (!whole) return Number(word);
  return (sign ? -1 : 1) * parseInt(whole + fraction, 16) * 2 ** (Number(exponent) - 4 * fraction.length);
}

/** The lines that are not empty, without their comments. */
export function linesOf(text: string): string[] {
  return text
    .split(/[\r\n]+/)
    .map((line) => line.replace(/#.*/, '').trim())
    .filter(Boolean);
}

export function numbersIn(line: string): number[] {
  return line.trim().split(/\s+/).map(numberIn);
}

/** Rows of 4 numbers, or AFNI's rows of 12. Only the first lines count, so that the start of a file is enough. */
export function isMatrixText(text: string): boolean {
  const rows = linesOf(text).slice(0, 5).map(numbersIn);
  const isSquare = [3, 4].includes(rows.length) && rows.every(({ length }) => length === 4);
  return (
    (isSquare || rows[0]?.length === 12 || (rows.length === 1 && rows[0].length === 16)) &&
    rows.flat().every(Number.isFinite)
  );
}

/** Whose it is, if a comment or AFNI's ending says so. */
export function programOfMatrix(text: string, name: string): Program | undefined {
  const stated = /^#\s*affineType:\s*(fsl|niftyreg)\b/m.exec(text)?.[1] as Program | undefined;
  return stated ?? (/^#.*DICOM-to-DICOM/m.test(text) || /\.1D$/i.test(name) ? 'afni' : undefined);
}

/** From 12 or 16 numbers, row by row. */
export function affineOfRows(numbers: readonly number[]): Affine {
  if (![12, 16].includes(numbers.length) || !numbers.every(Number.isFinite))
    throw new Unreadable('is truncated or corrupt: its matrix needs 12 or 16 numbers.');
  if (subtract(numbers.slice(12), [0, 0, 0, 1]).some((off) => Math.abs(off) > ROUNDING))
    throw new Unreadable('holds a matrix that is not affine: its last row is not 0 0 0 1.');
  const matrix = [0, 4, 8].map((first) => numbers.slice(first, first + 3));
  const volume = Math.abs(determinant(matrix));
  if (!(volume > 0 && volume < Infinity))
    throw new Unreadable('holds a matrix that flattens space, and has no inverse.');
  return { matrix, offset: [numbers[3], numbers[7], numbers[11]] };
}

export function readMatrixText(text: string): Affine {
  if (/^#.*3dAllineate parameters/m.test(text))
    throw new Unreadable("holds 3dAllineate's parameters. Give the matrix that -1Dmatrix_save writes.");
  const rows = linesOf(text).map(numbersIn);
  if (rows.length > 1 && rows[0].length === 12)
    throw new Unreadable(
      `holds ${rows.length} matrices, one for each frame. Save the row that you want as a file of its own.`,
    );
  return affineOfRows(rows.flat());
}

/** With every digit. */
export function matrixRows({ matrix, offset }: Affine): string[] {
  return [...matrix.map((row, axis) => [...row, offset[axis]].join(' ')), '0 0 0 1'];
}
