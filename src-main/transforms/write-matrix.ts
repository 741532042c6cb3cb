// φ as the matrix file of FSL, NiftyReg, FreeSurfer or AFNI.
import type { Affine } from '../../src-solver/image/matrix.js';
import { CONVENTIONS, doubtsAbout, inTheirCoordinates } from './conventions.js';
import { ltaLines } from './lta.js';
import { matrixRows } from './matrix-text.js';
import type { Side } from './transform-file.js';

export type MatrixFormat = keyof typeof CONVENTIONS;

export function isMatrixFormat(format: string): format is MatrixFormat {
  return Object.hasOwn(CONVENTIONS, format);
}

function linesFor(format: MatrixFormat, matrix: Affine, from: Side, to: Side): string[] {
  if (format === 'lta') return ltaLines(matrix, to, from);
  if (format !== 'afni') return matrixRows(matrix);
  return ['# MongeReg matrices (DICOM-to-DICOM, row-by-row):', matrixRows(matrix).slice(0, 3).join(' ')];
}

/** @param affine Takes points of `from` to `to`, so that the file moves the image `to` onto `from`. */
export function encodeMatrix(
  format: MatrixFormat,
  affine: Affine,
  from: Side,
  to: Side,
): { text: string; warnings: string[] } {
  const convention = CONVENTIONS[format];
  const lines = linesFor(format, inTheirCoordinates(convention, affine, from.grid, to.grid), from, to);
  return { text: `${lines.join('\n')}\n`, warnings: doubtsAbout(convention, [from, to]) };
}
