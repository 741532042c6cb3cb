import { useInputs } from '../state/inputs-store.js';
import { useSeries } from '../state/series-store.js';

const LONGEST_STEM = 48;

/** A name without its ending, and without anything that a file system forbids. */
export function stemOf(name: string): string {
  const stem = name.replace(/(\.[a-z][a-z0-9]{1,4})?(\.gz)?$/i, '').replace(/[^\p{L}\p{N}\p{M}_-]+/gu, '-');
  return [...stem].slice(0, LONGEST_STEM).join('').replace(/^-|-$/g, '') || 'image';
}

/** What the files that come from the present pair, or else the series, are named after. */
export function pairName(): string {
  const { template, reference } = useInputs.getState().images;
  const series = useSeries.getState().input?.sources[0];
  if (series && (!template || template.id === useSeries.getState().opened?.template)) return stemOf(series.name);
  return [template, reference].flatMap((image) => (image ? [stemOf(image.name)] : [])).join('_to_') || 'untitled';
}
