// FreeSurfer's linear transform array: a matrix from a source volume to a destination, and the geometry of both.
import { type Grid, indexToWorld, sameGrid } from '../../src-solver/image/grid.js';
import {
  type Affine,
  applyAffine,
  composeAffine,
  invertAffine,
  scale,
  subtract,
  timesMatrix,
  timesVector,
  transpose,
} from '../../src-solver/image/matrix.js';
import { asVolume } from '../../src-solver/image/plane.js';
import { Unreadable } from '../io/files/file-errors.js';
import { checkSize } from '../io/files/limits.js';
import { gridFrom } from '../io/stored/geometry.js';
import { CONVENTIONS, TO_RAS, matrixContents } from './conventions.js';
import { affineOfRows, linesOf, matrixRows, numbersIn } from './matrix-text.js';
import type { Contents, Side } from './transform-file.js';

const [VOX_TO_VOX, RAS_TO_RAS] = [0, 1];
const AXES = ['xras', 'yras', 'zras'];

export function isLta(head: string): boolean {
  const [first = '', second = ''] = linesOf(head);
  return /^type\s*=/.test(first) && /^nxforms\s*=/.test(second);
}

function entry(lines: readonly string[], key: string, count: number): number[] {
  const numbers = numbersIn(lines.find((line) => line.split('=')[0].trim() === key)?.split('=')[1] || 'none');
  if (numbers.length === count && numbers.every(Number.isFinite)) return numbers;
  throw new Unreadable(`is truncated or corrupt: its entry ${key} is missing or not valid.`);
}

/** None where the file marks it as unknown. FreeSurfer's centre is the voxel at half the size. */
function volumeIn(all: readonly string[], role: 'src' | 'dst'): Grid | undefined {
  const start = all.indexOf(`${role} volume info`);
  const lines = all.slice(start + 1, start + 9);
  if (start < 0 || entry(lines, 'valid', 1)[0] !== 1) return undefined;
  const [size, spacing, centre] = ['volume', 'voxelsize', 'cras'].map((key) => entry(lines, key, 3));
  checkSize(size);
  const steps = AXES.map((key, axis) => applyAffine(TO_RAS, scale(entry(lines, key, 3), spacing[axis])));
  const origin = subtract(applyAffine(TO_RAS, centre), timesVector(transpose(steps), scale(size, 0.5)));
  return gridFrom(size, { steps, origin });
}

function inRas(type: number, matrix: Affine, source?: Grid, destination?: Grid): Affine {
  if (type === RAS_TO_RAS) return matrix;
  if (type !== VOX_TO_VOX)
    throw new Unreadable(`is an LTA of type ${type}. Convert it to RAS-to-RAS with FreeSurfer's lta_convert.`);
  if (source?.size.length !== 3 || destination?.size.length !== 3)
    throw new Unreadable('counts in voxels, but lacks the geometry of its two volumes.');
  const [from, to] = [source, destination].map((grid) => composeAffine(TO_RAS, indexToWorld(grid)));
  return composeAffine(to, composeAffine(matrix, invertAffine(from)));
}

export function readLta(text: string): Contents {
  const lines = linesOf(text);
  const [[type], [count]] = [entry(lines, 'type', 1), entry(lines, 'nxforms', 1)];
  if (count !== 1) throw new Unreadable(`holds ${count} transforms, and MongeReg reads an LTA of one.`);
  const first = lines.findIndex((line) => /^1\s+4\s+4$/.test(line)) + 1;
  const matrix = affineOfRows(lines.slice(first, first + 4).flatMap(numbersIn));
  const [source, destination] = [volumeIn(lines, 'src'), volumeIn(lines, 'dst')];
  const contents = matrixContents(CONVENTIONS.lta, inRas(type, matrix, source, destination));
  if (!source || !destination) return contents;
  const swapped =
    'The LTA names the reference as its source and the template as its destination. If that is so, give its inverse: [FILE,1].';
  return {
    ...contents,
    grids: [destination, source],
    between(from, to) {
      const isSwapped =
        from && to && sameGrid(from.grid, source) && sameGrid(to.grid, destination) && !sameGrid(source, destination);
      return { ...contents.between(from, to), warnings: isSwapped ? [swapped] : [] };
    },
  };
}

function volumeLines(role: 'src' | 'dst', side: Side): string[] {
  const grid = asVolume(side.grid);
  const axes = transpose(timesMatrix(TO_RAS.matrix, grid.direction));
  return [
    `${role} volume info`,
    'valid = 1  # volume info valid',
    `filename = ${side.name.replace(/[\s\p{Cc}#=]/gu, '_')}`,
    `volume = ${grid.size.join(' ')}`,
    `voxelsize = ${grid.spacing.join(' ')}`,
    ...AXES.map((key, axis) => `${key}   = ${axes[axis].join(' ')}`),
    `cras   = ${applyAffine(TO_RAS, applyAffine(indexToWorld(grid), scale(grid.size, 0.5))).join(' ')}`,
  ];
}

export function ltaLines(matrix: Affine, source: Side, destination: Side): string[] {
  return [
    `type      = ${RAS_TO_RAS} # LINEAR_RAS_TO_RAS`,
    'nxforms   = 1',
    'mean      = 0.0000 0.0000 0.0000',
    'sigma     = 1.0000',
    '1 4 4',
    ...matrixRows(matrix),
    ...volumeLines('src', source),
    ...volumeLines('dst', destination),
  ];
}
