import { type AlignedSeries, nounOf } from '../../src-solver/workflows/series/aligned-series.js';

function targetOf(series: AlignedSeries): string {
  const { to, referenceFrames, along } = series;
  if (along === 'sections') return `, with section ${to} still`;
  if (to === 'previous') return ', each to the one before';
  if (to !== 'mean') return ` to ${typeof to === 'number' ? `frame ${to}` : `the ${to} one`}`;
  return referenceFrames.length > 1 ? ' to their mean' : ` to frame ${referenceFrames[0]}, the most typical`;
}

/** Such as "Aligned 39 frames to their mean (rigid)". */
export function headline(series: AlignedSeries): string {
  return `Aligned ${series.frames.length} ${nounOf(series)}s${targetOf(series)} (${series.options.method})`;
}
