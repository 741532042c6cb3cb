import { expect, test } from 'vitest';
import { surveyPair } from '../../../src-solver/doubt/survey.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';

const grid = createGrid([64, 64]);
const where = (holds) => imageFromFunction(grid, (point) => Number(holds(point)));
const disc = where(([x, y]) => Math.hypot(x - 32, y - 32) < 15);
const subjectOf = (referenceMask?) => surveyPair({ template: disc, reference: disc, referenceMask }).subject;

test('a mask that leaves out a part takes that part from the subject, and adds no empty field', () => {
  const inverted = where(([x, y]) => Math.hypot(x - 32, y - 32) > 4);
  expect(subjectOf(inverted)).toEqual(subjectOf().map((value, at) => value * inverted.data[at]));
});

test('a mask on what is too faint to be found is the subject', () => {
  const corner = where(([x, y]) => x < 8 && y < 8);
  expect(subjectOf(corner)).toEqual(corner.data);
});
