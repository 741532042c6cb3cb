// Slices of a finding, for the figures and the app.
import { greyView, signedView, significantView } from '../../src-shared/cohort/views.js';
import { effectBasis, placeAlong } from '../../src-shared/cohort/finding-wording.js';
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

/** The effect at every tested voxel. */
export function effectView(analysis: Analysis, choice: SliceChoice): GroupView {
  return signedView(`Size, % ${effectBasis(analysis.finding.test)}`, testedPercent(analysis), choice);
}

/** t over the reference, where it is significant. On the effect's scale, a small but sure effect would have no colour. */
export function regionsView(analysis: Analysis, choice: SliceChoice): GroupView {
  const maps = { difference: analysis.maps.t, p: decidingP(analysis), reference: analysis.anatomy.image };
  return significantView('t', maps, choice);
}

export function alongView(analysis: Analysis, deviations: number, choice: SliceChoice): GroupView {
  const title = placeAlong(analysis.finding.test, deviations);
  return greyView(title, imageAt(analysis, deviations), analysis.anatomy.image, choice);
}
