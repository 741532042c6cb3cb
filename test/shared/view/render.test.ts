import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src-solver/support/errors.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { subtract } from '../../../src-solver/image/matrix.js';
import { resampleField } from '../../../src-solver/transform/resample.js';
import { formatNumber, scaleBar } from '../../../src-shared/view/numbers.js';
import { renderView } from '../../../src-shared/view/drawing/render.js';
import { PLANES, planeToWorld } from '../../../src-shared/view/slice.js';
import { VIEWS, VIEW_KINDS } from '../../../src-shared/view/view.js';
import { blob, exactStudy, swelling } from '../../support/exact-study.js';
import { arrowsOf, linesOf, pixelAt } from '../../support/views.js';

const grid = createGrid([64, 64]);
const density = blob([28, 28], 14);
const shift = exactStudy({ grid, density, map: (point) => subtract(point, [3, 2]) });
const dilate = swelling([31.5, 31.5], 20, 1.12, [3, 3]);
const dilation = exactStudy({ grid, density, map: dilate });

describe('a shift', () => {
  it('has a white mesh, with the boundary lines moved by it', () => {
    const view = renderView(shift, { kind: 'mesh', meshCells: 8 });
    expect(view.layers[0].rgba.every((value) => value === 255)).toBe(true);
    const [vertical, horizontal] = linesOf(view, 'boundary');
    expect([vertical.map(([x]) => x), horizontal.map(([, y]) => y)]).toEqual([
      [3, 3],
      [2, 2],
    ]);
    expect(linesOf(view, 'mesh')).toHaveLength(14);
  });

  it('has equal arrows from template to reference, all of them translation', () => {
    const spec = { kind: 'arrows', arrowCount: 8, arrowGain: 1 };
    const vectors = (view, role) => arrowsOf(view, role).map(({ vector }) => vector);
    const split = renderView(shift, { ...spec, arrowParts: 'split' });
    expect(vectors(renderView(shift, spec))).toEqual(Array(64).fill([3, 2]));
    expect(vectors(split, 'global-arrows')).toEqual(Array(64).fill([3, 2]));
    expect(vectors(split, 'non-rigid-arrows')).toEqual(Array(64).fill([0, 0]));
  });

  it('says by how much its arrows are lengthened', () => {
    const view = renderView(shift, { kind: 'arrows', arrowCount: 4 });
    expect([view.legend.note, arrowsOf(view)[0].vector]).toEqual(['Length × 5', [15, 10]]);
  });

  it('leaves out the offset between two headers', () => {
    const templateGrid = createGrid([64, 64], { origin: [500, 0] });
    const far = exactStudy({
      grid,
      templateGrid,
      density: blob([528, 28], 14),
      map: (point) => subtract(point, [3 - 500, 2]),
    });
    const view = renderView(far, { kind: 'arrows', arrowCount: 8, arrowGain: 1 });
    expect([view.legend.note, arrowsOf(view)[0].vector]).toEqual(['True length; image centres aligned', [3, 2]]);
    expect(renderView(far, { kind: 'difference-before' }).layers).toEqual(
      renderView(shift, { kind: 'difference-before' }).layers,
    );
  });
});

describe('a dilation', () => {
  it('agrees with Table 5.1: blue where mass flows out, red where it flows in', () => {
    const { layers, legend } = renderView(dilation, { kind: 'mesh' });
    const [[innerRed, , innerBlue], [ringRed, , ringBlue]] = [pixelAt(layers[0], 32, 32), pixelAt(layers[0], 53, 32)];
    expect(innerBlue - innerRed).toBeGreaterThan(80);
    expect(ringRed - ringBlue).toBeGreaterThan(40);
    expect(legend.scale.ends).toEqual(['outflow', 'inflow']);
  });

  it('has non-rigid arrows that point outwards', () => {
    const view = renderView(dilation, { kind: 'arrows', arrowParts: 'split', arrowGain: 1 });
    const inner = arrowsOf(view, 'non-rigid-arrows').filter(({ head }) => Math.hypot(head[0] - 32, head[1] - 32) < 9);
    expect(inner.length).toBeGreaterThan(10);
    for (const { head, vector } of inner)
      expect(Math.hypot(...vector.map((value, axis) => value - (1 - 1 / 1.12) * (head[axis] - 32)))).toBeLessThan(0.06);
  });

  it('lengthens the non-rigid arrows apart from the translation, and says so', () => {
    const { keys } = renderView(dilation, {
      kind: 'arrows',
      arrowParts: 'split',
      arrowCount: 12,
      colourBlindSafe: true,
    }).legend;
    expect(keys).toEqual([
      { label: 'Translation × 1', colour: '#56b4e9' },
      { label: 'Non-rigid × 5', colour: '#ffa51f' },
    ]);
  });

  it('has mesh lines that φ takes onto the square grid', () => {
    const view = renderView(dilation, { kind: 'mesh', meshCells: 16 });
    const points = linesOf(view, 'mesh').flat();
    expect(points.length).toBeGreaterThan(150);
    for (const point of points) {
      const cells = dilate(planeToWorld(view.slice, point)).map((value) => (value + 0.5) / 4);
      expect(Math.min(...cells.map((value) => Math.abs(value - Math.round(value))))).toBeLessThan(0.005);
    }
  });

  it('shows the differences before and after on one scale', () => {
    const [before, after] = ['before', 'after'].map((when) => renderView(dilation, { kind: `difference-${when}` }));
    expect(after.legend.scale.ticks).toEqual(before.legend.scale.ticks);
    expect(pixelAt(after.layers[0], 18, 18)).toEqual([0, 0, 0]);
    expect(pixelAt(before.layers[0], 18, 18)[0]).toBeGreaterThan(150);
  });

  it('is previewed from a coarse field', () => {
    const preview = resampleField(
      dilation.registration.transform.field(),
      createGrid([32, 32], { spacing: [2, 2], origin: [0.5, 0.5] }),
    );
    const [rough, final] = [{ ...dilation, registration: undefined, preview }, dilation].map(
      (study) => renderView(study, { kind: 'transported' }).layers[0].rgba,
    );
    expect(Math.max(...rough.map((value, at) => Math.abs(value - final[at])))).toBeLessThan(10);
  });
});

describe('comparisons', () => {
  const [template, reference] = [() => 30, ([x]) => x].map((valueAt) => imageFromFunction(grid, valueAt));
  const windows = { templateWindow: { low: 0, high: 255 }, referenceWindow: { low: 0, high: 255 } };
  const layersOf = (spec) => renderView({ template, reference }, { ...windows, ...spec }).layers;

  it('apply the window and the colour map', () => {
    const spec = { kind: 'reference', referenceWindow: { low: 10, high: 20 }, colourMap: 'viridis' };
    expect([5, 25].map((x) => pixelAt(layersOf(spec)[0], x, 0))).toEqual([
      [68, 1, 84],
      [253, 231, 37],
    ]);
  });

  it('alternate the tiles of a checkerboard', () => {
    const [layer] = layersOf({ kind: 'checkerboard', tiles: 4 });
    expect(
      [
        [15, 0],
        [16, 0],
        [15, 16],
        [16, 16],
      ].map(([x, y]) => pixelAt(layer, x, y)[0]),
    ).toEqual([30, 16, 15, 30]);
  });

  it('overlay magenta on green, and give both layers to swipe and flicker', () => {
    expect(pixelAt(layersOf({ kind: 'overlay' })[0], 50, 0)).toEqual([30, 50, 30]);
    for (const kind of ['swipe', 'flicker'])
      expect(layersOf({ kind }).map((layer) => pixelAt(layer, 50, 0)[0])).toEqual([30, 50]);
  });

  it('keep a few hot pixels out of the automatic window', () => {
    const hot = { grid, data: reference.data.with(7, 1e6).with(900, 1e6) };
    expect(renderView({ template: hot }, { kind: 'template' }).windows.template).toEqual({ low: 0, high: 63 });
  });

  it('share a window between images of like range only', () => {
    const windowsWith = (factor) =>
      renderView(
        { reference, template: { grid, data: reference.data.map((value) => factor * value) } },
        { kind: 'template' },
      ).windows;
    expect(windowsWith(0.8).template).toEqual({ low: 0, high: 63 });
    expect(windowsWith(256).reference).toEqual({ low: 0, high: 63 });
  });

  it('refuse what there is nothing to draw from', () => {
    const volume = imageFromFunction(createGrid([4, 4, 4]), () => 1);
    expect(() => layersOf({ kind: 'difference-after' })).toThrow(InputError);
    expect(() => renderView({ template }, { kind: 'overlay' })).toThrow('Open a reference image first.');
    expect(() => renderView({ template, reference: volume }, { kind: 'overlay' })).toThrow('Pick one slice');
  });
});

describe('every view', () => {
  const volumeGrid = createGrid([20, 16, 8], { spacing: [1, 1, 2.5] });
  const report = { converged: false };
  const folded = exactStudy({
    grid: volumeGrid,
    density: blob([9, 8, 9], 6),
    map: swelling([9, 8, 9], 5, 0.4, [0, 0, 0]),
    report,
  });

  const kinds = VIEW_KINDS.filter((kind) => !VIEWS[kind].named || kind in folded.registration);

  it.each(kinds)('%s works on any plane, has a legend, and says when the map is faulty', (kind) => {
    for (const plane of PLANES) {
      const { layers, slice, legend, caution, shapes } = renderView(folded, { kind, plane, meshCells: NaN, limit: -1 });
      expect([layers[0].width, layers[0].height]).toEqual([slice.columns, slice.rows]);
      expect(new Set(layers[0].rgba).size).toBeGreaterThan(3);
      expect(legend.scale?.ticks.length ?? legend.keys.length).toBeGreaterThan(0);
      expect(shapes.map(({ path }) => path).join()).not.toMatch(/NaN|Infinity/);
      const isInput = ['template', 'reference'].includes(VIEWS[kind].needs) || kind === 'difference-before';
      expect(caution ?? '').toMatch(isInput ? /^$/ : /^Did not converge · Map folds in [\d.]+% of the image$/);
    }
  });

  it('marks folds in a colour of their own', () => {
    expect(renderView(folded, { kind: 'mu' }).legend.keys).toEqual([{ colour: '#ffd400', label: 'Folded' }]);
  });
});

it('writes round scale bars and short numbers', () => {
  expect([scaleBar(64, 'px'), scaleBar(0.3, 'mm')].map(({ label }) => label)).toEqual(['50 px', '200 µm']);
  expect([-0.012345, 12345.6, 1e-4, -0, NaN].map((value) => formatNumber(value))).toEqual([
    '−0.0123',
    '12346',
    '1e−4',
    '0',
    '–',
  ]);
});

it('enlarges a small image only when asked, between the values of its voxels', () => {
  const ramp = imageFromFunction(createGrid([4, 2]), ([x]) => x);
  const spec = { kind: 'reference', maxPixels: 8, referenceWindow: { low: 0, high: 3 } };
  expect(renderView({ reference: ramp }, spec).layers[0].width).toBe(4);
  const [{ width, height, rgba }] = renderView({ reference: ramp }, { ...spec, enlarge: true }).layers;
  expect([width, height]).toEqual([8, 4]);
  [0, 0.25, 0.75, 1.25, 1.75, 2.25, 2.75, 3].forEach((value, column) =>
    expect(Math.abs(rgba[4 * column] - 85 * value)).toBeLessThan(1),
  );
});
