// motion.csv and volumes.csv.
import type { Image } from '../../src-solver/image/image.js';
import { labelFinder } from '../../src-solver/image/labels.js';
import type { AlignedSeries } from '../../src-solver/workflows/series/aligned-series.js';
import { motionOf } from '../../src-solver/workflows/series/motion.js';
import { formatCsv } from '../tables/csv.js';

const MOTION_COLUMNS = ['trans_x', 'trans_y', 'trans_z', 'rot_x', 'rot_y', 'rot_z', 'framewise_displacement', 'match'];

const digits = (value: number): number => Number(value.toFixed(8));

export function motionCsv(series: AlignedSeries): string {
  const hasFlow = series.options.method === 'transport';
  const isStack = series.along === 'sections';
  const rows = motionOf(series).map(({ translation, rotation, framewiseDisplacement, mirrored }, frame) => {
    const { match, flag, flow } = series.frames[frame];
    return [
      frame,
      ...[...translation, ...rotation, framewiseDisplacement, match].map(digits),
      flag ? 1 : 0,
      ...(hasFlow ? [flow && digits(flow.wasserstein)] : []),
      ...(isStack ? [Number(mirrored)] : []),
    ];
  });
  const more = [...(hasFlow ? ['wasserstein'] : []), ...(isStack ? ['mirrored'] : [])];
  return formatCsv([['frame', ...MOTION_COLUMNS, 'outlier', ...more], ...rows]);
}

/** A frame that is an outlier keeps its rows, and says so. */
export function volumesCsv(
  { frames }: AlignedSeries,
  curves: ReadonlyMap<number, number[]>,
  { labels }: Image,
): string {
  const labelOf = labelFinder(labels);
  const rows = frames.flatMap(({ flag }, frame) =>
    [...curves].map(([value, volumes]) => {
      const { id, name } = labelOf(value);
      return [frame, id, name, Number(volumes[frame].toPrecision(7)), flag ? 1 : 0];
    }),
  );
  return formatCsv([['frame', 'label', 'name', 'volume', 'outlier'], ...rows]);
}
