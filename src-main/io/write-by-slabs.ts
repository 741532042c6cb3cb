// A large image or field as a .nii.gz file, of which only a few slabs are in memory at a time.
import { voxelCount } from '../../src-solver/image/grid.js';
import { type SlabSource, slabsOf } from '../../src-solver/image/slabs.js';
import { type Scope, withScopeAsync } from '../../src-solver/kernels/memory.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import { asVolume } from '../../src-solver/image/plane.js';
import { writeNew } from './files/atomic.js';
import { niftiHeader } from './formats/nifti-writer.js';
import { writeRuns } from './stored/gzip-runs.js';
import { gzipStream } from './stored/gzip.js';
import { type WrittenType, bytesPerSample, encodeSamples } from './stored/samples.js';

interface SlabsToWrite extends SlabSource {
  /** The values must fit it. */
  type: WrittenType;
  /** 1 unless it is a field. */
  components?: number;
}

/** The bytes of each component. They lie in kernel memory, and last until the next slab but one is asked for. */
async function* encodedSlabs(
  scope: Scope,
  { grid, type, open, components = 1 }: SlabsToWrite,
  monitor: Monitor,
): AsyncGenerator<Uint8Array[]> {
  const [read, inTurn] = [open(scope), [scope.inner(), scope.inner()]];
  for (const slab of slabsOf(grid)) {
    await monitor.checkpoint?.();
    const [own] = inTurn.reverse();
    own.release();
    const planes = read(own, slab);
    if (planes.length !== components) throw new Error(`A slab has ${planes.length} components, not ${components}.`);
    yield planes.map((values) => encodeSamples(values, type));
  }
}

async function* afterHeader(header: Uint8Array, slabs: AsyncIterable<Uint8Array[]>): AsyncGenerator<Uint8Array> {
  yield header;
  for await (const [bytes] of slabs) yield bytes;
}

/** The file must not exist yet. A field is not compressed: the low bits of its floats are noise. */
export function writeBySlabs(path: string, source: SlabsToWrite, monitor: Monitor): Promise<void> {
  const { grid, type, components: count = 1 } = source;
  const planes = Array.from({ length: count }, () => new Float32Array());
  const layout = count > 1 ? 'channels' : 'grey';
  const header = niftiHeader({ grid: grid.plane ? asVolume(grid) : grid, planes, type, layout });
  return withScopeAsync((scope) => {
    const pieces = encodedSlabs(scope, source, monitor);
    if (count === 1) return writeNew(path, gzipStream(afterHeader(header, pieces)));
    const lengths = slabsOf(grid).map((slab) => voxelCount(slab.grid) * bytesPerSample(type));
    return writeRuns(path, { header, count, lengths, pieces });
  });
}
