import { expect, test } from 'vitest';
import { guessUses } from '../../../src-renderer/files/guess-uses.js';

const SIZE = [8, 8, 1];
const OPEN = { template: { path: 'pre.nii', size: [8, 8] }, reference: { path: 'post.nii', size: [8, 8] } };

/** Each file is its path, then its kind unless that is `image`, with a question mark if only its values say so. */
function guess(listing, situation = {}) {
  const files = listing.split(', ').map((entry) => {
    const [path, kind = 'image'] = entry.split(' ');
    return { path, kind: kind.replace('?', ''), isGuess: kind.endsWith('?'), size: SIZE, sources: [] };
  });
  const { placed, isSure } = guessUses(files, { open: {}, isOnCohortScreen: false, ...situation });
  return `${placed.map(({ use }) => use ?? '-').join(' ')}${isSure ? '' : ' ?'}`;
}

test.each([
  ['a.png, b.png', {}, 'template reference'],
  ['fixed.nii, moving.nii, moving.json sidecar', {}, 'reference template -'],
  ['disc.png mask?, ring.png mask?', {}, 'template reference'],
  ['disc.png mask?, ring.png mask?', { open: OPEN }, 'templateMask referenceMask ?'],
  ['a.nii, a_seg.nii labels, b.nii, b.csv points', {}, 'template templateLabels reference referencePoints'],
  ['a.nii, b.nii, c.nii labels?, d.nii labels?', {}, 'template reference templateLabels referenceLabels ?'],
  ['post-labels.nii labels, pre-labels.nii labels', { open: OPEN }, 'referenceLabels templateLabels'],
  ['x-labels.nii labels, y-labels.nii labels', { open: OPEN }, 'templateLabels referenceLabels ?'],
  ['x-labels.nii labels, y-labels.nii labels', {}, 'template reference ?'],
  ['x-mask.nii mask', { open: OPEN, zone: 'reference' }, 'reference'],
  ['post-lesion.nii mask?, post-mask.nii mask', { open: OPEN }, '- referenceMask ?'],
  ['warp.nii.gz transform', { open: OPEN }, 'transform'],
  ['c.nii', { open: OPEN }, 'template ?'],
  ['c.nii', { open: { template: OPEN.template } }, 'reference'],
  ['other.nii, reference.nii, template.nii', {}, '- reference template ?'],
  ['a.nii, b.nii, c.nii, notes.txt unknown, reference.nii', {}, 'subject subject subject - cohortReference'],
  [
    's1.nii, s1-labels.nii labels, s2.nii, s3.nii, subjects.csv variables',
    {},
    'subject subjectLabels subject subject variables',
  ],
  ['sub-02/T1.nii, sub-03/T1.nii', { isOnCohortScreen: true }, 'subject subject'],
  ['a.png, b.png, a.csv points', { isOnSeriesScreen: true }, 'frame frame -'],
  ['a.png, b.png', { isOnSeriesScreen: true, zone: 'template' }, 'template reference'],
  ['study/a.nii, study/b.nii, study/pairs.csv manifest', {}, '- - manifest'],
  ['study/out cohort, study/pairs.csv manifest', {}, 'cohort manifest ?'],
  ['out result', { open: OPEN }, 'result'],
  ['a.mongereg project, b.mongereg project', {}, 'project - ?'],
])('%s, given %j', (listing, situation, expected) => {
  expect(guess(listing, situation)).toBe(expected);
});
