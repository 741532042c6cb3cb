// Writes the frames of a series or a stack, aligned: each is read, resampled once and let go.
import type { Monitor } from '../../src-solver/contract/registration.js';
import { isPlain } from '../../src-solver/image/calibration.js';
import { sameGrid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { statisticsOf } from '../../src-solver/image/statistics.js';
import { InputError } from '../../src-solver/support/errors.js';
import {
  type AlignedSeries,
  type FieldStore,
  gridOfFrame,
  nounOf,
} from '../../src-solver/workflows/series/aligned-series.js';
import { frameTransform } from '../../src-solver/workflows/series/frame-map.js';
import { type FrameResampling, resampleFrame } from '../../src-solver/workflows/series/resample-frame.js';
import type { OpenedSeries } from '../io/open-series.js';
import { writeFrames } from '../io/write-frames.js';
import { type MultiChannelImage, formatFor } from '../io/write-image.js';

export interface AlignedWriting extends FrameResampling {
  /** The values are identities, which keep their type. */
  labels?: boolean;
  /** Sees each frame before and after. */
  onFrame?(frame: number, before: readonly Image[], after: readonly Image[]): void;
}

/** Another channel of the same frames may have lost their calibration, but not their size. */
export function checkFits(series: AlignedSeries, source: OpenedSeries): void {
  const [noun, count] = [nounOf(series), series.frames.length];
  if (source.count !== count)
    throw new InputError(
      `${source.name} has ${source.count} ${noun}s, and the result has ${count}. They must have as many.`,
    );
  for (let frame = 0; frame < count; frame++) {
    const [own, expected] = [source.gridOf(frame), gridOfFrame(series, frame)];
    if (sameGrid(own, expected) || (isPlain(own) && String(own.size) === String(expected.size))) continue;
    const fault =
      String(own.size) === String(expected.size)
        ? 'has another spacing, origin or orientation than'
        : `has ${own.size.join(' × ')} voxels, not the ${expected.size.join(' × ')} of`;
    throw new InputError(
      `${source.name} ${fault} the ${noun}s that were aligned. Give another channel of the same ${noun}s.`,
    );
  }
}

/** A spline overshoots, which a picture's type could not hold. */
function clampTo(before: readonly Image[], after: readonly Image[], background?: number): void {
  const { min, max } = statisticsOf(...before.map(({ data }) => data));
  const [low, high] = [Math.min(min, background ?? min), Math.max(max, background ?? max)];
  for (const { data } of after) {
    for (let at = 0; at < data.length; at++) data[at] = data[at] < low ? low : data[at] > high ? high : data[at];
  }
}

/** Returns warnings. A picture keeps its type, and all else becomes float32. */
export async function writeAligned(
  path: string,
  { series, fields, source }: { series: AlignedSeries; fields: FieldStore; source: OpenedSeries },
  { labels, onFrame, ...resampling }: AlignedWriting = {},
  monitor: Monitor = {},
): Promise<string[]> {
  const { count, layout, type, header } = source;
  const isPicture = !formatFor(path).keepsGeometry || layout.startsWith('rgb');
  const staysWhole = labels || (isPicture && !resampling.undistortion && /int/.test(type));
  const options: FrameResampling = labels ? { background: 0, ...resampling, interpolation: 'nearest' } : resampling;
  const warnings = new Map<string, string>();
  let isWhole = staysWhole;
  async function* each(): AsyncGenerator<MultiChannelImage> {
    for (let frame = 0; frame < count; frame++) {
      monitor.onProgress?.({ stage: 'Writing', fraction: frame / count });
      await monitor.checkpoint?.();
      const read = await source.read(frame);
      for (const { code, message } of read.warnings) {
        // Each frame would repeat a warning with other figures, and every channel is written.
        const kind =
          code === 'missing-values' ? code : message.replace(read.image.name ?? '', '').replaceAll(/[\d.]+/g, '');
        if (!warnings.has(kind) && !message.endsWith('choose a channel.')) warnings.set(kind, message);
      }
      const channels = resampleFrame(read.channels, await frameTransform(series, frame, fields), options);
      if (isWhole && !labels) clampTo(read.channels, channels, options.background);
      onFrame?.(frame, read.channels, channels);
      yield { channels, layout };
    }
  }
  // A rescale in the header makes fractions of stored whole numbers.
  isWhole &&= labels || statisticsOf((await source.read(0)).channels[0].data).whole;
  const losses = await writeFrames(
    path,
    { ...header, count, each },
    { type: isWhole ? type : 'float32', exact: labels },
  );
  return [...warnings.values(), ...losses];
}
