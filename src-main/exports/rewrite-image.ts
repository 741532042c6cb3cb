// Takes all of an image file through a change and into another file: every channel, one frame after another.
import { sameGrid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { statisticsOf } from '../../src-solver/image/statistics.js';
import { timingFields } from '../io/formats/nifti-fields.js';
import { type OpenedImage, type ReadOptions, openFrames } from '../io/read-image.js';
import { writeFrames } from '../io/write-frames.js';
import { type MultiChannelImage, formatFor, writeImage } from '../io/write-image.js';

export interface RewriteJob {
  image: string;
  /** With a `frame` or a `channel`, only that one is written. */
  choice?: ReadOptions;
  out: string;
  /** The values are identities, which keep their type and their names. */
  labels?: boolean;
  /** The change scales the values, so a picture's whole numbers do not stay whole. */
  makesFractions?: boolean;
  /** A value that the change may bring in. */
  background?: number;
}

export type FrameChange = (frame: MultiChannelImage) => MultiChannelImage & { warnings: string[] };

/** The reader's notes on parts that it leaves out, which do not hold when all are written. */
const ONLY_THE_FIRST = /choose a channel\.$/;
const LAYERS_MERGED = /as the channel\.$/;

/** A cubic spline overshoots, which would turn a picture's whole numbers into ones that its type cannot hold. */
function withinRange(channels: readonly Image[], source: MultiChannelImage, background?: number): readonly Image[] {
  const { min, max } = statisticsOf(...source.channels.map(({ data }) => data));
  const [low, high] = [Math.min(min, background ?? min), Math.max(max, background ?? max)];
  return channels.map((channel) => {
    const range = statisticsOf(channel.data);
    if (range.min >= low && range.max <= high) return channel;
    return { ...channel, data: channel.data.map((value) => Math.min(Math.max(value, low), high)) };
  });
}

/** Returns warnings. */
export async function rewriteImage(job: RewriteJob, change: FrameChange): Promise<string[]> {
  const format = formatFor(job.out);
  const choice = { ...job.choice, as: job.labels ? ('labels' as const) : undefined };
  const file = await openFrames(job.image, choice);
  const count = choice.frame === undefined && format.encodeFrames ? file.count : 1;
  // Each frame would repeat a warning with other figures, so one of each kind is kept.
  const warnings = new Map<string, string>();
  const warn = (message: string): void => {
    const kind = message.replaceAll(/[\d.]+/g, '');
    if (!warnings.has(kind)) warnings.set(kind, message);
  };

  function sourceIn(opened: OpenedImage): MultiChannelImage {
    const merges = opened.layout === 'channels' && opened.info.labels !== undefined && format.name !== 'NRRD';
    for (const { message } of opened.warnings) {
      if (!ONLY_THE_FIRST.test(message) && (merges || !LAYERS_MERGED.test(message))) warn(message);
    }
    return choice.channel !== undefined || merges ? { channels: [opened.image], layout: 'grey' } : opened;
  }

  const endPass = count > 1 ? file.readInOrder() : undefined;
  try {
    const first = await file.read(count > 1 ? 0 : choice.frame);
    const { layout, channels } = sourceIn(first);
    const isPicture = !format.keepsGeometry || layout === 'rgb' || layout === 'rgba';
    const staysWhole = isPicture && !job.makesFractions && statisticsOf(...channels.map(({ data }) => data)).whole;
    const options = { type: job.labels || staysWhole ? first.info.type : ('float32' as const), exact: job.labels };
    const changed = (opened: OpenedImage): MultiChannelImage => {
      const source = sourceIn(opened);
      const { nifti } = file.header;
      const moved = change(source);
      const result = {
        ...moved,
        nifti: sameGrid(moved.channels[0].grid, opened.image.grid) ? nifti : timingFields(nifti),
      };
      result.warnings.forEach(warn);
      return staysWhole && !job.labels
        ? { ...result, channels: withinRange(result.channels, source, job.background) }
        : result;
    };
    async function* each(): AsyncGenerator<MultiChannelImage> {
      for (let frame = 0; frame < count; frame++) yield changed(frame === 0 ? first : await file.read(frame));
    }
    const losses =
      count > 1
        ? await writeFrames(job.out, { count, step: file.header.step, each }, options)
        : await writeImage(job.out, changed(first), options);
    return [...warnings.values(), ...losses];
  } finally {
    endPass?.();
  }
}
