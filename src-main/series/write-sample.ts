import { SERIES_SAMPLES, type SeriesSampleName } from '../../src-shared/samples/series.js';
import { writeFrames } from '../io/write-frames.js';
import type { MultiChannelImage } from '../io/write-image.js';

export function sampleFile(name: SeriesSampleName): string {
  return SERIES_SAMPLES[name].along === 'time' ? 'series.nii.gz' : 'stack.tif';
}

export async function writeSeriesSample(name: SeriesSampleName, path: string): Promise<void> {
  const { along, step, generate } = SERIES_SAMPLES[name];
  const { frames } = generate();
  async function* each(): AsyncGenerator<MultiChannelImage> {
    for (const image of frames) yield { channels: [image], layout: 'grey' };
  }
  const header =
    along === 'time' ? { step: { length: step, unit: 's' as const } } : { sections: { step: [0, 0, step] } };
  await writeFrames(path, { ...header, count: frames.length, each });
}
