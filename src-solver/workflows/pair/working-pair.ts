// The pair as a method gets it: the images themselves, or reduced copies if they are too large.
import type { RegistrationOptions } from '../../contract/options.js';
import type { ImagePair, Monitor, Warning } from '../../contract/registration.js';
import { headroomForRun } from '../../kernels/heap.js';
import { expectMemory } from '../../kernels/runtime.js';
import { planRun, reductionWarnings } from '../../large/plan.js';
import { type ReducedSizes, reducePair } from '../../large/reduce.js';
import { methodOf } from '../../methods/catalogue.js';
import type { PreparedPair } from './prepared-reference.js';

/** Kernel memory is made ready for this share of a method's peak, which every run reaches, and up to so many bytes. */
const EXPECTED = { share: 0.6, mostBytes: 4e8 };

export interface WorkingPair {
  pair: ImagePair;
  /** Set if the images were reduced. */
  sizes?: ReducedSizes;
  /** The most voxels that there is memory to solve on. */
  workingLimit?: number;
  /** What the method has prepared of a shared reference. */
  prepared?: unknown;
  warnings: Warning[];
}

export async function fitToMemory(
  { prepared, ...given }: PreparedPair,
  options: RegistrationOptions,
  monitor: Monitor,
): Promise<WorkingPair> {
  const method = methodOf(options.method);
  const plan = planRun(given, method, headroomForRun());
  const { sizes, workingLimit } = plan;
  monitor.onProgress?.({ stage: sizes ? 'Reducing the images' : 'Preparing the images', fraction: 0 });
  await monitor.checkpoint?.();
  const common = await prepared?.share(given, options, sizes);
  const pair = common?.pair ?? (sizes ? reducePair(given, sizes) : given);
  const usedVoxels = Math.min(pair.reference.data.length, method.usedVoxels ?? Infinity);
  expectMemory(Math.min(EXPECTED.mostBytes, EXPECTED.share * method.bytesPerVoxel * usedVoxels));
  return { pair, sizes, workingLimit, prepared: common?.shared, warnings: reductionWarnings(given, method, plan) };
}
