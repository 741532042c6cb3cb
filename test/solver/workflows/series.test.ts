import { describe, expect, test } from 'vitest';
import { normalSource } from '../../../bench/random.js';
import { movingHead } from '../../../src-shared/samples/series.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { composeAffine, invertAffine, timesMatrix, translationAffine } from '../../../src-solver/image/matrix.js';
import { rotation } from '../../../src-solver/image/rotation.js';
import { statisticsOf } from '../../../src-solver/image/statistics.js';
import { CancelledError } from '../../../src-solver/support/errors.js';
import { resample } from '../../../src-solver/transform/resample.js';
import { withMapByHand } from '../../../src-solver/workflows/series/aligned-series.js';
import { frameTransform } from '../../../src-solver/workflows/series/frame-map.js';
import { motionOf } from '../../../src-solver/workflows/series/motion.js';
import { resampleFrame } from '../../../src-solver/workflows/series/resample-frame.js';
import { alignSeries } from '../../../src-solver/workflows/series/series.js';
import { carryToFrame, trackPoints, volumeCurves } from '../../../src-solver/workflows/series/tracks.js';
import { warningsOf } from '../../../src-solver/workflows/series/warnings.js';
import { flagsOf, runOn, trackErrors, withValues } from '../../support/frames.js';

const { frames, truth } = movingHead(10);
const [pixel, { max: brightest }] = [frames[0].grid.spacing[0], statisticsOf(frames[0].data)];
const align = (given, options) => runOn(alignSeries, given, options);

describe('rigid and affine', () => {
  test.each(['mean', 'first', 'middle', 'previous', 7])(
    'to %s, marks are followed to a tenth of a pixel',
    async (to) => {
      const result = await align(frames, { to });
      expect(Math.max(...(await trackErrors(result, truth)))).toBeLessThan(0.1 * pixel);
      expect(warningsOf(result.series)).toEqual([]);
      const still = result.series.frames.findIndex(({ global }) => global.offset.every((mm) => mm === 0));
      expect(still).toBe({ mean: -1, first: 0, middle: 5, previous: 0, 7: 7 }[to]);
    },
  );

  test('affine follows a shear', async () => {
    const shear = {
      matrix: [
        [1.04, 0.03],
        [0, 0.97],
      ],
      offset: [0, 0],
    };
    const sheared = resample(frames[4], frames[4].grid, { affine: invertAffine(shear), interpolation: 'cubic' });
    const result = await align(frames.with(4, sheared), { method: 'affine', to: 0 });
    expect((await trackErrors(result, truth.with(4, composeAffine(shear, truth[4]))))[4]).toBeLessThan(0.2 * pixel);
  });

  test('a frame that jumps out of reach is searched for', async () => {
    const jump = { matrix: rotation([1.2]), offset: [20, -15] };
    const jumped = resample(frames[4], frames[4].grid, { affine: invertAffine(jump), interpolation: 'cubic' });
    const result = await align(frames.with(4, jumped));
    expect(Math.max(...(await trackErrors(result, truth.with(4, composeAffine(jump, truth[4])))))).toBeLessThan(
      0.2 * pixel,
    );
  });

  test('contrast may invert', async () => {
    const inverting = frames.map((frame, at) => withValues(frame, (value) => Math.abs(value - 0.1 * at * brightest)));
    expect(Math.max(...(await trackErrors(await align(inverting), truth)))).toBeLessThan(0.3 * pixel);
  });

  test('noise as strong as the tissue does not hold frames where they are', async () => {
    const normal = normalSource(1);
    const result = await align(frames.map((frame) => withValues(frame, (value) => value + 0.4 * brightest * normal())));
    const errors = await trackErrors(result, truth);
    expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(0.6 * pixel);
    expect(flagsOf(result)).toEqual({});
  });

  test.each(['mean', 'previous'])('to %s, bad frames are flagged and spoil no other', async (to) => {
    const normal = normalSource(2);
    const spoiled = frames
      .with(
        0,
        withValues(frames[0], () => brightest * normal()),
      )
      .with(
        3,
        withValues(frames[3], () => 0),
      );
    const result = await align(spoiled, { to, leftOut: [8] });
    expect(flagsOf(result)).toEqual({ 0: 'ruined', 3: 'blank', 8: 'left-out' });
    const errors = (await trackErrors(result, truth, 1)).filter((_, frame) => !flagsOf(result)[frame]);
    expect(Math.max(...errors)).toBeLessThan(0.1 * pixel);
    expect(motionOf(result.series)[3].framewiseDisplacement).toBe(0);
    expect(warningsOf(result.series).map(({ code }) => code)).toEqual(['poor-match', 'poor-match']);
  });

  test('a frame that has lost a half keeps its map, and is flagged', async () => {
    const result = await align(
      frames.with(
        6,
        withValues(frames[6], (value, at) => (at < 128 * 64 ? value : 0)),
      ),
    );
    expect(flagsOf(result)).toEqual({ 6: 'poor-match' });
    expect((await trackErrors(result, truth))[6]).toBeLessThan(0.3 * pixel);
  });

  test('refuses a reference that is blank or absent, and can be cancelled', async () => {
    await expect(
      align(
        frames.with(
          0,
          withValues(frames[0], () => 7),
        ),
        { to: 'first' },
      ),
    ).rejects.toThrow(/Frame 0 of frames.tif is blank/);
    await expect(align(frames, { to: 10 })).rejects.toThrow(/frames are 0 to 9/);
    const monitor = { checkpoint: () => Promise.reject(new CancelledError()) };
    await expect(align(frames, { monitor })).rejects.toThrow(CancelledError);
  });

  test('a map by hand replaces the found one, and one frame is resampled through it', async () => {
    const { series, fields } = await align(frames.slice(0, 3), { to: 0 });
    const edited = withMapByHand(series, 2, { global: translationAffine([pixel, 0]), match: 1 });
    const [{ data }] = resampleFrame([frames[2]], await frameTransform(edited, 2, fields));
    for (const at of [8200, 8230, 9000]) expect(data[at]).toBeCloseTo(frames[2].data[at + 1], 2);
  });
});

test("motion is in Euler angles about the grid's centre, and framewise displacement is Power's", () => {
  const grid = createGrid([11, 11, 11], { origin: [-5, -5, -5] });
  const matrix = [rotation([0, 0, 0.03]), rotation([0, -0.02, 0]), rotation([0.01, 0, 0])].reduce(timesMatrix);
  const maps = [translationAffine([0, 0, 0]), { matrix, offset: [1, -2, 0.5] }];
  const [, moved] = motionOf({ grid, frames: maps.map((global) => ({ global })) });
  [0.01, -0.02, 0.03].forEach((angle, axis) => expect(moved.rotation[axis]).toBeCloseTo(angle, 10));
  expect(moved.framewiseDisplacement).toBeCloseTo(3.5 + 50 * 0.06, 8);
});

describe('deforming', () => {
  const grid = createGrid([96, 96], { origin: [-47.5, -47.5] });
  const texture = (x, y) => 60 + 15 * Math.sin(x / 3 + Math.sin(y / 5)) * Math.cos(y / 3.5 + Math.sin(x / 7));
  const disc = (x, y, radius) => 1 / (1 + Math.exp(2 * (Math.hypot(x, y) - radius)));
  const organ = (x, y) => disc(x, y, 40) * texture(x, y);
  const core = imageFromFunction(grid, ([x, y]) => Number(Math.hypot(x, y) < 9));

  test.each(['first', 'previous'])('to %s, a core that swells has its volume curve, tracks and labels', async (to) => {
    const swellings = [1, 1.1, 1.2];
    const swollen = swellings.map((factor) =>
      imageFromFunction(grid, ([x, y]) => {
        const back = 1 - (1 - 1 / factor) * Math.exp(-((Math.hypot(x, y) / 24) ** 4));
        return organ(back * x, back * y) + 40 * disc(back * x, back * y, 9);
      }),
    );
    const { series, fields } = await align(swollen, { method: 'anatomical', to });
    const curve = (await volumeCurves(series, fields, core, 0)).get(1);
    swellings.forEach((factor, frame) => expect(curve[frame] / curve[0] / factor ** 2).toBeCloseTo(1, 1));
    const [[back]] = await trackPoints(series, fields, [[6, 0]], 2);
    expect(back[0]).toBeCloseTo(5, 0);
    const [carried] = await carryToFrame(series, fields, [core], { from: 0, to: 2, interpolation: 'nearest' });
    expect(statisticsOf(carried.data).sum / curve[2]).toBeCloseTo(1, 1);
  });

  test('a lesion that only enhances keeps its volume within 3%', async () => {
    const enhancing = [10, 60, 150].map((uptake) =>
      imageFromFunction(grid, ([x, y]) => organ(x, y) + uptake * disc(x, y, 9)),
    );
    const { series, fields } = await align(enhancing, { method: 'anatomical' });
    const curve = (await volumeCurves(series, fields, core, 0)).get(1);
    for (const volume of curve) expect(Math.abs(volume / curve[0] - 1)).toBeLessThan(0.03);
  });

  test.each(['mean', 'previous'])(
    'to %s, transport gives the distance that a blob moves with each frame',
    async (to) => {
      const places = [0, 2, 5];
      const small = createGrid([48, 48]);
      const blobs = places.map((shift) =>
        imageFromFunction(small, ([x, y]) => Math.exp(-((x - 20 - shift) ** 2 + (y - 24) ** 2) / 40)),
      );
      const { series, fields } = await align(blobs, { method: 'transport', to });
      expect(series.frames[0].flow).toBeUndefined();
      for (const frame of [1, 2]) {
        const [{ flow }, step] = [series.frames[frame], places[frame] - places[frame - 1]];
        expect(flow.wasserstein).toBeCloseTo(step, 1);
        expect((await fields.get(flow.field)).components[0][24 * 48 + 21]).toBeCloseTo(step, 1);
      }
    },
  );
});
