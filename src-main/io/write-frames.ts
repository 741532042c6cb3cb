// Writes a time series one frame after another, so that only one is ever in memory.
import { writeAtomically } from './files/atomic.js';
import type { SampleType } from './stored/samples.js';
import type { FrameStep, ImageToStore } from './stored/stored-image.js';
import { type MultiChannelImage, type WriteOptions, formatFor, lossesOf, toStore } from './write-image.js';

export interface Frames {
  count: number;
  step?: FrameStep;
  /** All have the first one's grid and channels. It is called again if a later frame needs a wider type. */
  each(): AsyncGenerator<MultiChannelImage>;
}

class TypeTooNarrow extends Error {}

async function writeAs(path: string, frames: Frames, options: WriteOptions, forced?: SampleType): Promise<string[]> {
  const format = formatFor(path);
  const source = frames.each();
  try {
    const fitted = toStore(format, (await source.next()).value as MultiChannelImage, options);
    const first = { ...fitted, type: forced ?? fitted.type };
    async function* stored(): AsyncGenerator<ImageToStore> {
      yield first;
      for await (const frame of source) {
        const next = toStore(format, frame, options);
        if (!forced && next.type !== first.type) throw new TypeTooNarrow();
        yield { ...next, type: first.type };
      }
    }
    await writeAtomically(path, format.encodeFrames!({ ...frames, first, frames: stored(), path }));
    return lossesOf(path, format, first);
  } finally {
    await source.return(undefined);
  }
}

/** The format that `path` names must have `encodeFrames`. Returns sentences on whatever it loses. */
export function writeFrames(path: string, frames: Frames, options: WriteOptions = {}): Promise<string[]> {
  return writeAs(path, frames, options).catch((error: unknown) => {
    if (!(error instanceof TypeTooNarrow)) throw error;
    return writeAs(path, frames, options, options.exact && /int32|64/.test(options.type ?? '') ? 'float64' : 'float32');
  });
}
