// An alignment that leaves lesions as they are. A stiff one finds the places that plainly changed, and a
// softer one is made without them.
import type { Image } from '../../image/image.js';
import type { Affine } from '../../image/matrix.js';
import type { Masses } from '../../mass/masses.js';
import { during } from '../../contract/progress.js';
import type { ImagePair, Monitor } from '../../contract/registration.js';
import { resample } from '../../transform/resample.js';
import { alignAnatomy } from '../../alignment/index.js';
import { matchIntensities, plainChanges } from './matching.js';
import { type Scans, alignedScans } from './scans.js';
import { alignInPlane, isThinSlab } from './thin-slab.js';
import { leaveOutWedges } from './wedges.js';

/** Local correlation is blind to the scans' bias fields. */
const SMOOTH = { method: 'anatomical', model: 'smooth', similarity: 'correlation', quick: true } as const;
/** The first cannot shrink or stretch a lesion to fit. The second follows a scanner's distortion to a fraction of a voxel. */
const STIFFNESS = { first: 100, second: 10 };

/** A change that could sway an alignment still shows on so coarse a grid. */
const FIRST_VOXELS = 3e5;

interface Pass {
  start?: Affine;
  roughStart?: Affine;
  /** The part of the reference that the alignment weighs. */
  counted?: Image;
  stiffness: number;
  mostVoxels?: number;
  /** Until then an empty wedge counts as a change, which keeps it out of the next alignment. */
  isFinal?: boolean;
}

type Aligned = Awaited<ReturnType<typeof alignAnatomy>> & { scans: Scans };

async function alignAndMatch(
  pair: ImagePair,
  masses: Masses,
  { counted, mostVoxels, isFinal, ...known }: Pass,
  monitor: Monitor,
): Promise<Aligned> {
  const alignment = await (isThinSlab(pair) ? alignInPlane : alignAnatomy)(
    { ...pair, referenceMask: counted },
    { ...SMOOTH, ...known },
    during(monitor, 0, 0.6),
  );
  monitor.onProgress?.({ stage: 'Matching the intensities', fraction: 0.6 });
  await monitor.checkpoint?.();
  const scans = alignedScans(pair, masses, alignment.transform.field(), mostVoxels);
  await monitor.checkpoint?.();
  if (isFinal) leaveOutWedges(scans);
  matchIntensities(scans, masses.density.template === 'ct' && masses.density.reference === 'ct');
  return { ...alignment, scans };
}

/** The reference's mask, or all of the reference, less what changed. */
function without(changed: Image, { reference: { grid }, referenceMask }: ImagePair): Image {
  const onReference = (image: Image): Float32Array =>
    resample(image, grid, { interpolation: 'nearest', background: 0 }).data;
  const mask = referenceMask && onReference(referenceMask);
  const data = onReference(changed);
  for (let at = 0; at < data.length; at++) data[at] = data[at] || mask?.[at] === 0 ? 0 : 1;
  return { grid, data };
}

export async function alignScans(
  pair: ImagePair,
  masses: Masses,
  start: Affine | undefined,
  monitor: Monitor,
): Promise<Aligned> {
  const first = await alignAndMatch(
    pair,
    masses,
    { roughStart: start, counted: pair.referenceMask, stiffness: STIFFNESS.first, mostVoxels: FIRST_VOXELS },
    during(monitor, 0, 0.6),
  );
  const changed = plainChanges(first.scans);
  const counted = changed ? without(changed, pair) : pair.referenceMask;
  const known = { start: first.transform.global, counted, stiffness: STIFFNESS.second, isFinal: true };
  // Only the first alignment searched for the pose, so only it can doubt that.
  return { ...(await alignAndMatch(pair, masses, known, during(monitor, 0.6, 1))), warnings: first.warnings };
}
