import { describe, expect, test } from 'vitest';
import { subjectExtent } from '../../../src-shared/view/sampling/extent.js';
import { isHounsfield } from '../../../src-shared/view/sampling/ranges.js';
import { renderView } from '../../../src-shared/view/drawing/render.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';

const grid = createGrid([120, 100]);
const noise = ([x, y]) => ((x * 7919 + y * y * 104_729) % 101) / 50 - 1;
/** A body with a lung and a bone, in air, in the round field of a scanner that pads with −2048. */
function chest([x, y]) {
  if (Math.hypot(x - 60, y - 50) > 50) return -2048;
  if (Math.hypot(x - 70, y - 50) > 25) return -1000 + 10 * noise([x, y]);
  if (Math.hypot(x - 62, y - 50) < 10) return -850;
  return Math.hypot(x - 82, y - 50) < 5 ? 700 : 40 + 30 * noise([x, y]);
}

describe('a CT whose file does not say so', () => {
  test('is shown in HU, with the padding left out of its window', () => {
    const { legend } = renderView({ reference: imageFromFunction(grid, chest) }, { kind: 'reference' });
    expect(legend.scale).toMatchObject({ title: 'Intensity (HU)', low: -1024, high: 600 });
  });

  test.each([
    ['an MR image', (point) => Math.max(0, chest(point) + 1000)],
    ['a phase image', (point) => 1000 * noise(point)],
    ['a signed map about zero', ([x, y]) => 1000 * Math.sin(x / 9) * Math.sin(y / 7)],
    ['a map on a background of −1000', ([x, y]) => (Math.hypot(x - 60, y - 50) < 30 ? 3000 : -1000)],
  ])('is not seen in %s', (_, values) => {
    expect(isHounsfield(imageFromFunction(grid, values))).toBe(false);
  });
});

describe("the subject's extent", () => {
  const expectAround = ([first, last], [from, to]) => {
    for (const margin of [from - first, last - to]) expect(margin).toSatisfy((size) => size > 0 && size < 7);
  };

  test('is the body of a CT, and not its round field', () => {
    const [across, down] = subjectExtent(imageFromFunction(grid, chest));
    expectAround(across, [45, 95]);
    expectAround(down, [25, 75]);
  });

  test('is a dark section on white, in spite of a speck', () => {
    const section = ([x, y]) => ((x === 3 && y === 3) || (x >= 60 && x <= 110 && y >= 40 && y <= 80) ? 90 : 250);
    const [across, down] = subjectExtent(imageFromFunction(grid, section));
    expectAround(across, [60, 110]);
    expectAround(down, [40, 80]);
  });

  test.each([() => 7, ([x, y]) => 100 * noise([x, y])])('is the whole of a blank or a filled image', (values) => {
    expect(subjectExtent(imageFromFunction(grid, values))).toEqual([
      [-0.5, 119.5],
      [-0.5, 99.5],
    ]);
  });
});
