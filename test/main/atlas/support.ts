import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeImage } from '../../../src-main/io/write-image.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';

export const SIDE = 64;
/** Of the head and of the spot in it, in mm. */
export const RADII = { head: [20, 15, 13], spot: 5 };

/** A head with a bright spot, label 2, and a dark one. Its other tissue is label 1. */
export function head({
  size = 1,
  spot = 1,
  turn = 0,
  shift = [0, 0, 0],
  gain = 1,
  grid = createGrid([SIDE, SIDE]),
} = {}) {
  const middle = grid.size.map(
    (length, axis) => grid.origin[axis] + ((length - 1) * grid.spacing[axis]) / 2 + shift[axis],
  );
  const depths = (point) => {
    const [x, y, z = 0] = point.map((place, axis) => (place - middle[axis]) / size);
    const [u, v] = [x * Math.cos(turn) + y * Math.sin(turn), y * Math.cos(turn) - x * Math.sin(turn)];
    const [a, b, c] = RADII.head;
    return [
      b * (1 - Math.hypot(u / a, v / b, z / c)),
      RADII.spot * spot - Math.hypot(u - 7, v - 2, z),
      3 - Math.hypot(u + 9, v + 5, z),
    ];
  };
  const edge = (depth) => 1 / (1 + Math.exp(-2 * depth));
  return {
    image: imageFromFunction(grid, (point) => {
      const [inside, bright, dark] = depths(point).map(edge);
      return gain * (100 * inside + 100 * bright - 70 * dark);
    }),
    labels: imageFromFunction(grid, (point) => {
      const [inside, bright] = depths(point);
      return bright > 0 ? 2 : Number(inside > 0);
    }),
  };
}

/** Writes `s0.nii.gz` and so on, with their labels if they have some, and returns the manifest. */
export async function writeSubjects(folder, subjects) {
  mkdirSync(folder, { recursive: true });
  const rows = ['id,template,template_labels'];
  for (const [at, { image, labels }] of subjects.entries()) {
    await writeImage(join(folder, `s${at}.nii.gz`), image);
    if (labels) await writeImage(join(folder, `s${at}-labels.nii.gz`), labels);
    rows.push(`s${at},s${at}.nii.gz,${labels ? `s${at}-labels.nii.gz` : ''}`);
  }
  writeFileSync(join(folder, 'subjects.csv'), rows.join('\n'));
  return join(folder, 'subjects.csv');
}

export const countOf = ({ data }, label) => data.filter((value) => value === label).length;
