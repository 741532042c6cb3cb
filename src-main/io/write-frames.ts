// Writes a time series or a stack of sections one frame after another, so that only one is ever in memory.
import { type Grid, createGrid } from '../../src-solver/image/grid.js';
import { InputError } from '../../src-solver/support/errors.js';
import { writeAtomically } from './files/atomic.js';
import { gridFrom, placementOf } from './stored/geometry.js';
import type { SampleType } from './stored/samples.js';
import type { FrameHeader, ImageToStore } from './stored/stored-image.js';
import { type MultiChannelImage, type WriteOptions, formatFor, lossesOf, toStore } from './write-image.js';

export interface Frames extends FrameHeader {
  count: number;
  /** All have the first one's grid and channels. It is called again if a later frame needs a wider type. */
  each(): AsyncGenerator<MultiChannelImage>;
}

class TypeTooNarrow extends Error {}

function volumeOf(section: Grid, { count, sections }: Frames): Grid {
  const { steps, origin } = placementOf(section);
  const placement = { steps: steps.with(2, sections?.step ?? steps[2]), origin };
  return { ...gridFrom([...section.size.slice(0, 2), count], placement), unit: section.unit };
}

/** ImageJ's calibration has a spacing and an origin, but no orientation. */
function uncalibratedPart({ size, direction, plane }: Grid): Grid {
  return { ...createGrid(size), direction, ...(plane && { plane }) };
}

function formOf({ grid, planes }: ImageToStore): string {
  return `${grid.size.join(' × ')} voxels in ${planes.length} ${planes.length === 1 ? 'channel' : 'channels'}`;
}

async function writeAs(path: string, frames: Frames, options: WriteOptions, forced?: SampleType): Promise<string[]> {
  const format = formatFor(path);
  if (!format.encodeFrames) throw new InputError(`Cannot write ${path}: it holds one picture. Use .nii.gz or .tif.`);
  const source = frames.each();
  try {
    const fitted = toStore(format, (await source.next()).value as MultiChannelImage, options);
    const first = { ...fitted, type: forced ?? fitted.type };
    async function* stored(): AsyncGenerator<ImageToStore> {
      yield first;
      let written = 1;
      for await (const frame of source) {
        const next = toStore(format, frame, options);
        if (formOf(next) !== formOf(first))
          throw new InputError(`Cannot write ${path}: frame ${written} has ${formOf(next)}, not ${formOf(first)}.`);
        if (!forced && next.type !== first.type) throw new TypeTooNarrow();
        yield { ...next, type: first.type };
        written++;
      }
      if (written !== frames.count) throw new RangeError(`${written} frames came, of ${frames.count}.`);
    }
    const grid = frames.sections ? volumeOf(first.grid, frames) : first.grid;
    const [about, count] = [{ ...first, grid, nifti: frames.nifti ?? first.nifti }, frames.sections ? 1 : frames.count];
    await writeAtomically(
      path,
      format.encodeFrames({ count, step: frames.step, first: about, frames: stored(), path }),
    );
    return lossesOf(path, format, { ...first, grid: uncalibratedPart(grid) }, 'orientation');
  } finally {
    await source.return(undefined);
  }
}

/** Returns sentences on whatever the format loses. */
export function writeFrames(path: string, frames: Frames, options: WriteOptions = {}): Promise<string[]> {
  return writeAs(path, frames, options).catch((error: unknown) => {
    if (!(error instanceof TypeTooNarrow)) throw error;
    return writeAs(path, frames, options, options.exact && /int32|64/.test(options.type ?? '') ? 'float64' : 'float32');
  });
}
