import { expect, test } from 'vitest';
import { withoutFlags } from '../../../src-renderer/state/without-flags.js';

test.each([
  ['They differ. If a calibration is wrong, add --ignore-calibration to compare.', /press “Ignore the calibration” to/],
  ['It may be turned. Try --prealign rigid.', /Try “Align first: Rigid[^”]*”\.$/],
  ['It is placed otherwise. For those, export with --for-copies.', /^It is placed otherwise\.$/],
  ['Cannot read a--b.nii: there is no such file.', /a--b\.nii/],
])('%s', (message, expected) => {
  expect(withoutFlags(message)).toMatch(expected);
});
