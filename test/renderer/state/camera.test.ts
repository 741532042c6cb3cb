import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FITTED, fromScreen, panned, place, toScreen, zoomed } from '../../../src-renderer/state/panes/camera.js';

const slice = { left: 0, top: 0, width: 200, height: 50 };
const frame = { slice, subject: { left: 120, top: 10, width: 40, height: 20 } };
const room = { left: 10, top: 10, width: 400, height: 300 };

test('a fitted subject fills the room along one side and is centred along the other', () => {
  const placement = place(FITTED, frame, room);
  expect(toScreen(placement, [120, 10])).toEqual([10, 60]);
  expect(toScreen(placement, [160, 30])).toEqual([410, 260]);
});

test('zooming in keeps the point under the pointer where it is', () => {
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  fc.assert(
    fc.property(share, share, fc.double({ min: 1, max: 50, noNaN: true }), (x, y, factor) => {
      const fixed = [x * slice.width, y * slice.height] as const;
      const onScreen = toScreen(place(FITTED, frame, room), fixed);
      const after = fromScreen(place(zoomed(FITTED, factor, { frame, fixed }), frame, room), onScreen);
      expect(Math.hypot(after[0] - fixed[0], after[1] - fixed[1])).toBeLessThan(1e-9);
    }),
  );
});

test('a pan reaches the corner of the slice, and no farther', () => {
  expect(toScreen(place(panned(FITTED, frame, [1e6, -1e6]), frame, room), [0, 50])).toEqual([210, 160]);
});
