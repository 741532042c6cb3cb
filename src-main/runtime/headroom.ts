// How much more memory this process can take before the system would kill it, or swap without end.
import { freemem, totalmem } from 'node:os';
import { InputError } from '../../src-solver/support/errors.js';
import type { Headroom } from '../../src-solver/kernels/heap.js';
import { groupMemoryLeft } from './control-groups.js';

/** macOS and Windows make room by paging other programs out, so what they call free says little. */
const PAGED_SHARE = 0.75;

export function grantedBytes(): number | undefined {
  const text = process.env.MONGEREG_MEMORY;
  if (!text) return undefined;
  if (Number(text) > 0) return Number(text) * 1e9;
  throw new InputError(`MONGEREG_MEMORY must be a number of gigabytes, such as 6 or 2.5, not "${text}".`);
}

export function headroom(): Headroom {
  const [used, granted] = [process.memoryUsage.rss(), grantedBytes()];
  const free = process.platform === 'linux' ? freemem() : PAGED_SHARE * totalmem() - used;
  return {
    bytes: Math.min(free, groupMemoryLeft(used), (granted ?? Infinity) - used),
    isGranted: granted !== undefined,
  };
}
