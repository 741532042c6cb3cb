import fc from 'fast-check';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { viewSvg } from '../../src-main/figures/view-files.js';
import { annotate } from '../../src-shared/annotations/annotate.js';
import { labelColour } from '../../src-shared/annotations/label-colours.js';
import { labelOutlines } from '../../src-shared/annotations/outlines.js';
import { renderView } from '../../src-shared/view/drawing/render.js';
import { createGrid } from '../../src-solver/image/grid.js';
import { imageFromFunction } from '../../src-solver/image/image.js';
import { blob, exactStudy, swelling } from '../support/exact-study.js';

/** How many times the loops wind round a point, clockwise. */
function winding(loops, [x, y]) {
  const edges = loops.flatMap((loop) => loop.map((from, at) => [from, loop[(at + 1) % loop.length]]));
  const crossed = edges.filter(([[x0, y0], [, y1]]) => x0 > x && y0 < y !== y1 < y);
  return crossed.reduce((sum, [[, y0], [, y1]]) => sum + Math.sign(y1 - y0), 0);
}

test('outlines enclose exactly the pixels of their label, holes and islands too', () => {
  const [width, height] = [7, 6];
  const pixels = fc.array(fc.constantFrom(0, 1, 1, 1, 5), { minLength: width * height, maxLength: width * height });
  fc.assert(
    fc.property(pixels, (values) => {
      const outlines = labelOutlines({ values: Float32Array.from(values), width, height });
      expect(outlines.has(0)).toBe(false);
      for (const label of [1, 5]) {
        const centres = values.map((_, at) => [(at % width) + 0.5, Math.floor(at / width) + 0.5]);
        const enclosed = centres.map((centre) => winding(outlines.get(label) ?? [], centre));
        expect(enclosed).toEqual(values.map((value) => Number(value === label)));
      }
    }),
    { seed: 3 },
  );
});

const grid = createGrid([64, 64]);
/** Matter moves 10 to the right and 6 down. */
const shift = exactStudy({ grid, density: blob([25, 25], 12), map: ([x, y]) => [x - 10, y - 6] });
const square = (left, top, value) =>
  imageFromFunction(grid, ([x, y]) => (x >= left && x < left + 8 && y >= top && y < top + 8 ? value : 0));
const ofTemplate = { kind: 'labels', space: 'template', image: square(20, 20, 3) };
const ofReference = { kind: 'labels', space: 'reference', image: square(40, 10, 3) };

const drawn = (study, spec, annotations) => annotate(study, renderView(study, spec), annotations, spec);
const shapeOf = (view, role) => view.shapes.find((shape) => shape.role === role);
function boxOf(shape) {
  const numbers = shape?.path.match(/-?[\d.]+/g).map(Number);
  const [xs, ys] = [0, 1].map((axis) => numbers?.filter((_, at) => at % 2 === axis));
  return shape && [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}

describe("the template's labels", () => {
  const [unmoved, carried] = [
    [20, 20, 28, 28],
    [30, 26, 38, 34],
  ];
  test.each([
    [{ kind: 'template' }, unmoved],
    [{ kind: 'reference' }, carried],
    [{ kind: 'mesh' }, carried],
    [{ kind: 'overlay' }, carried],
    [{ kind: 'overlay', compare: 'template' }, unmoved],
    [{ kind: 'difference-before' }, unmoved],
    [{ kind: 'morph', time: 0.5 }, [25, 23, 33, 31]],
  ])('lie where %o has the template', (spec, box) => {
    expect(boxOf(shapeOf(drawn(shift, spec, { overlays: [ofTemplate] }), 'template-labels'))).toEqual(box);
  });

  test('stay off the reference until there is a map', () => {
    const { template, reference } = shift;
    expect(drawn({ template, reference }, { kind: 'reference' }, { overlays: [ofTemplate] }).shapes).toEqual([]);
  });

  test("are a dashed outline over the reference's fill, in the same colour", () => {
    const view = drawn(shift, { kind: 'reference' }, { overlays: [ofTemplate, ofReference], filled: true });
    const colour = labelColour({ id: 3 });
    expect(view.shapes).toMatchObject([
      { role: 'reference-labels', colour, dashed: false, fill: expect.any(Number) },
      { role: 'template-labels', colour, dashed: true, fill: undefined },
    ]);
    expect(view.overlayLegend.keys).toEqual([{ colour, label: '3' }]);
  });

  test('are named by their id, and take the colour of their namesake in the reference', () => {
    const named = (overlay, label) => ({ ...overlay, image: { ...overlay.image, labels: [{ value: 3, ...label }] } });
    const overlays = [
      named(ofTemplate, { id: 2 ** 30 + 1, name: 'liver' }),
      named(ofReference, { id: 3, name: 'Liver', colour: [255, 0, 16] }),
    ];
    expect(shapeOf(drawn(shift, { kind: 'reference' }, { overlays }), 'template-labels')).toMatchObject({
      colour: '#ff0010',
      title: 'Template labels, carried: 1073741825 liver',
    });
  });
});

test('an ordinary image in the place of labels is named, and not drawn', () => {
  const view = drawn(shift, { kind: 'template' }, { overlays: [{ ...ofTemplate, image: shift.template }] });
  expect([view.shapes, view.overlayLegend.note]).toEqual([[], 'before.nii is not a label image']);
});

test('the first hundred ids have a colour each', () => {
  const colours = Array.from({ length: 100 }, (_, id) => labelColour({ id: id + 1 }));
  expect(new Set(colours).size).toBe(100);
  for (const colour of colours) expect(colour).toMatch(/^#[\da-f]{6}$/);
});

test('a region is drawn on its own slices, and dashed where the map takes it in the other image', () => {
  const volume = exactStudy({
    grid: createGrid([24, 24, 9]),
    density: blob([12, 12, 4], 6),
    map: ([x, y, z]) => [x - 2, y, z - 3],
  });
  const points = [
    [9.5, 9.5, 5],
    [15.5, 13.5, 5],
  ];
  const regions = [{ shape: 'rectangle', space: 'reference', plane: 'axial', points, slices: 3, name: 'R1' }];
  const at = (kind, z) => drawn(volume, { kind, through: [0, 0, z] }, { regions });
  expect([3, 4, 6, 7].map((z) => at('mu', z).captions.length)).toEqual([0, 1, 1, 0]);
  expect(boxOf(shapeOf(at('mu', 5), 'region'))).toEqual([10, 10, 16, 14]);
  expect(at('template', 5).shapes).toEqual([]);
  const carried = shapeOf(at('template', 2), 'region');
  expect([boxOf(carried), carried.dashed]).toEqual([[8, 10, 14, 14], true]);
});

describe('automatic arrows', () => {
  const roleFor = (factor, motion) => {
    const study = exactStudy({ grid, density: blob([32, 32], 16), map: swelling([31.5, 31.5], 22, factor, motion) });
    return renderView(study, { kind: 'arrows', arrowParts: 'auto' }).shapes[0].role;
  };
  test('leave out a shift that would hide a deformation', () => {
    expect(roleFor(1.15, [8, 5])).toBe('non-rigid-arrows');
  });
  test('show the whole motion if the shift is small, or is all there is', () => {
    expect([roleFor(1.15, [0.5, 0]), roleFor(1.01, [8, 5])]).toEqual(['arrows', 'arrows']);
  });
});

test('arrows are bright on the subject and in its hollow, and faint in the empty field', () => {
  const ring = ([x, y]) => (Math.abs(Math.hypot(x - 31.5, y - 31.5) - 17) < 3 ? 100 : 0);
  const study = exactStudy({ grid, density: ring, map: ([x, y]) => [x - 0.01, y] });
  const view = renderView(study, { kind: 'arrows', arrowCount: 16 });
  const [all, bright] = ['arrows', 'subject-arrows'].map((role) => shapeOf(view, role));
  expect([all.opacity < 0.5, bright.opacity]).toEqual([true, undefined]);
  expect(bright.path.length / all.path.length).toBeCloseTo((Math.PI * 20 ** 2) / 64 ** 2, 1);
});

test('a cropped picture keeps its outlines on their pixels', async () => {
  const image = square(40, 10, 100);
  const overlays = [{ kind: 'mask', space: 'reference', image }];
  const crop = { left: 36.3, top: -5, width: 15.5, height: 24.9 };
  const svg = await viewSvg({ reference: image }, { kind: 'reference' }, { overlays, crop });
  expect(svg).toContain('viewBox="36 0 16 20"');
  const png = Buffer.from(svg.match(/base64,([^"]+)/)[1], 'base64');
  const pixels = await sharp(png).extractChannel(0).raw().toBuffer();
  const expected = imageFromFunction(createGrid([16, 20], { origin: [36, 0] }), ([x, y]) => image.data[64 * y + x]);
  expect([...pixels]).toEqual(Array.from(expected.data, (value) => (value ? 255 : 0)));
});

test('crowded landmarks lose their numbers until they are zoomed in on', () => {
  const crowd = Array.from({ length: 36 }, (_, at) => [3 * (at % 6) + 1, 3 * Math.floor(at / 6) + 1]);
  const numbers = (points, crop?) => {
    const landmarks = points.map((reference) => ({ reference }));
    const { captions } = annotate(shift, renderView(shift, { kind: 'reference' }), { landmarks, crop });
    return captions.map(({ text }) => text);
  };
  expect(numbers(crowd.slice(0, 3))).toEqual(['1', '2', '3']);
  expect(numbers([...crowd, [55, 55]])).toEqual(['37']);
  expect(numbers(crowd, { left: 0, top: 0, width: 24, height: 24 })).toHaveLength(36);
});
