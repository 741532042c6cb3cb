// A large image or field as a .nii.gz file, of which only a few slabs are in memory at a time.
import { type SlabSource, slabsOf } from '../../src-solver/image/slabs.js';
import { Scope, withScope } from '../../src-solver/kernels/memory.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import { asVolume } from '../../src-solver/image/plane.js';
import { writeNew } from './files/atomic.js';
import { encodeNiftiSlabs } from './formats/nifti-writer.js';
import { gzipStream } from './stored/gzip.js';
import type { WrittenType } from './stored/samples.js';
import type { ImageToStore } from './stored/stored-image.js';

interface SlabsToWrite extends SlabSource {
  /** The values must fit it. */
  type: WrittenType;
}

async function* slabsToStore({ grid, type, open }: SlabsToWrite, monitor: Monitor): AsyncGenerator<ImageToStore> {
  const scope = new Scope();
  try {
    const read = open(scope);
    // Two sets of arrays take turns, since new ones would pile up faster than they are collected.
    const sets: Float32Array[][] = [[], []];
    for (const slab of slabsOf(grid)) {
      await monitor.checkpoint?.();
      const [set] = sets.reverse();
      const planes = withScope((inner) =>
        read(inner, slab).map((values, component) => {
          (set[component] ??= new Float32Array(values.length)).set(values);
          return set[component].subarray(0, values.length);
        }),
      );
      yield { grid: grid.plane ? asVolume(grid) : grid, planes, type, layout: planes.length > 1 ? 'channels' : 'grey' };
    }
  } finally {
    scope.release();
  }
}

/** The file must not exist yet. */
export function writeBySlabs(path: string, source: SlabsToWrite, monitor: Monitor): Promise<void> {
  return writeNew(path, gzipStream(encodeNiftiSlabs(slabsToStore(source, monitor), path)));
}
