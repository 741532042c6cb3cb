import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../support/data.js';
import { expectCase, runPeer } from './peers.js';

describe.each([
  ['pydicom_files.py', 60],
  ['dicom_series.py', 40],
  ['dicom_frames.py', 40],
  ['dicom_labels.py', 14],
  ['nifti_files.py', 35],
  ['mgh_files.py', 18],
  ['pictures.py', 45],
  ['tiff_files.py', 60],
])('what %s expects', (script, least) => {
  const cases = runPeer(script, scratchFolder());

  test('covers its files', () => expect(cases.length).toBeGreaterThanOrEqual(least));

  test.each(cases)('$name', (expected) => expectCase(expected));
});
