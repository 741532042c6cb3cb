// What segmentations and structure sets share: named segments that may overlap, on slices that may be left out.
import type { Grid } from '../../../src-solver/image/grid.js';
import { type Vector, product } from '../../../src-solver/image/matrix.js';
import { LIMITS, checkSize } from '../files/limits.js';
import { SeriesChoiceError } from '../series-choice.js';
import type { Purpose, StoredImage, StoredLabel } from '../stored/stored-image.js';

/** The part of `OpenOptions` that DICOM needs. */
export interface DicomOptions {
  series?: string;
  as?: Purpose;
  over?: Grid;
  slicesAreFrames?: 'always' | 'in-tiff';
}

/** All the segments, or the one that `choice` gives the name or number of. */
export function chooseSegments<Segment extends StoredLabel>(
  segments: Segment[],
  choice: string | undefined,
  name: string,
): Segment[] {
  if (choice === undefined) return segments;
  const numbered = segments.filter(({ id }) => String(id) === choice);
  const chosen = numbered.length > 0 ? numbered : segments.filter((segment) => segment.name === choice);
  if (chosen.length === 1) return chosen;
  const summaries = segments.map((segment) => ({ id: String(segment.id), label: segment.name ?? 'unnamed' }));
  throw new SeriesChoiceError(`${name} has no single segment "${choice}".`, summaries);
}

/** The voxels of a segment: where each run of them starts in the volume, and where it ends. */
export type Runs = number[];

function touches(layer: Float32Array, runs: Runs): boolean {
  for (let run = 0; run < runs.length; run += 2)
    for (let voxel = runs[run]; voxel < runs[run + 1]; voxel++) if (layer[voxel] !== 0) return true;
  return false;
}

function voxelsIn(runs: Runs): number {
  return runs.reduce((sum, voxel, at) => sum + (at % 2 ? voxel : -voxel), 0);
}

/**
 * Puts each segment in the first layer where it overlaps no other, the largest first. Once there is no room for more
 * layers, the rest are painted over the last.
 */
function layersOf(size: Vector, segments: readonly (StoredLabel & { runs: Runs })[]): Float32Array[] {
  const most = Math.min(LIMITS.channels, Math.max(2, Math.floor(LIMITS.voxels / product(size))));
  const layers: Float32Array[] = [];
  const sized = segments.map((segment) => ({ ...segment, voxels: voxelsIn(segment.runs) }));
  for (const { id, runs } of sized.sort((a, b) => b.voxels - a.voxels)) {
    let layer = layers.find((candidate, at) => at === most - 1 || !touches(candidate, runs));
    if (!layer) layers.push((layer = new Float32Array(product(size))));
    for (let run = 0; run < runs.length; run += 2) layer.fill(id, runs[run], runs[run + 1]);
  }
  return layers;
}

export function labelImage(
  image: Pick<StoredImage, 'format' | 'size' | 'placement' | 'sliceOrigins' | 'files' | 'notes'>,
  labels: readonly StoredLabel[],
  readRuns: () => Promise<Runs[]>,
): StoredImage {
  checkSize(image.size);
  const largest = labels.reduce((most, { id }) => Math.max(most, id), 0);
  return {
    ...image,
    type: largest < 2 ** 8 ? 'uint8' : largest < 2 ** 16 ? 'uint16' : 'uint32',
    layout: 'channels',
    frames: 1,
    labels: labels.map(({ id, name, colour }) => ({ id, name, colour })),
    async readFrame() {
      const runs = await readRuns();
      return layersOf(
        image.size,
        labels.map((label, index) => ({ ...label, runs: runs[index] })),
      );
    },
  };
}
