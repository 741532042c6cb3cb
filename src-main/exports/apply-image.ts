import { isPlain } from '../../src-solver/image/calibration.js';
import { createGrid } from '../../src-solver/image/grid.js';
import type { Transform } from '../../src-solver/transform/transform.js';
import { formatFor } from '../io/write-image.js';
import { type CarryOptions, carryImage, checkCarryOptions } from './carry-image.js';
import { gridOf } from './mapping.js';
import { type RewriteJob, rewriteImage } from './rewrite-image.js';

export interface ApplyJob extends CarryOptions, RewriteJob {}

/** `mongereg apply`. Returns warnings. */
export async function applyToImage(transform: Transform, job: ApplyJob): Promise<string[]> {
  checkCarryOptions(job);
  // A picture that is magnified to a finer one has no geometry to lose.
  const isPicture =
    !formatFor(job.out).keepsGeometry && isPlain(gridOf(transform, job.inverse ? 'template' : 'reference'));
  const home = gridOf(transform, job.inverse ? 'reference' : 'template');
  const choice = { ...job.choice, over: home.ignored ?? home };
  return rewriteImage({ ...job, choice, makesFractions: job.conserveMass }, (source) => {
    const carried = carryImage(transform, source, job);
    if (!isPicture) return carried;
    return {
      ...carried,
      channels: carried.channels.map((channel) => ({ ...channel, grid: createGrid(channel.grid.size) })),
    };
  });
}
