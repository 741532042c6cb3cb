// Slices of a finding, for the figures and the app.
import { greyView, signedView, significantView } from '../../src-shared/cohort/views.js';
import { effectBasis, placeAlong } from '../../src-shared/finding/wording.js';
import type { GroupView, SliceChoice } from '../../src-shared/protocol/cohort.js';
import type { Image } from '../../src-solver/image/image.js';
import { percentOf } from '../../src-solver/workflows/statistics/mu.js';
import { type Analysis, decidingP, imageAt } from './analyse.js';

/** 0 where nothing was tested, so that the background does not set the colour scale. */
function testedPercent({ maps: { effect }, anatomy }: Analysis): Image {
  const data = new Float32Array(effect.data.length);
  for (const at of anatomy.tested) data[at] = percentOf(effect.data[at]);
  return { grid: effect.grid, data };
}

/** The effect at every tested voxel, or only where it is significant and over the reference. */
export function effectView(analysis: Analysis, onlySignificant: boolean, choice: SliceChoice): GroupView {
  const [title, difference] = [`Size, % ${effectBasis(analysis.finding.test)}`, testedPercent(analysis)];
  if (!onlySignificant) return signedView(title, difference, choice);
  return significantView(title, { difference, p: decidingP(analysis), reference: analysis.anatomy.image }, choice);
}

export function alongView(analysis: Analysis, deviations: number, choice: SliceChoice): GroupView {
  const title = placeAlong(analysis.finding.test, deviations);
  return greyView(title, imageAt(analysis, deviations), analysis.anatomy.image, choice);
}
