// The memory that kernels work in, and its free list.
import { InputError } from '../support/errors.js';
import { HEAP_START, MAX_PAGES, PAGE_BYTES } from './layout.js';

/** Every block starts on a cache line and has this much slack behind it, so a SIMD load may overrun its last row. */
const ALIGNMENT = 64;
const LEAST_GROWTH = 32 << 20;
/** The system is asked before at least this many new bytes are used, and must have as many left over. */
const NOTABLE_BYTES = 32 << 20;

export interface Block {
  start: number;
  end: number;
  /** How many of its first bytes an earlier block may have written. The rest are zero. */
  stale: number;
}

/** How much more memory this process may take. */
export interface Headroom {
  bytes: number;
  /** The user has said how much to use, so there is no need to leave any for other programs. */
  isGranted: boolean;
}

let headroom = (): Headroom => ({ bytes: Infinity, isGranted: false });
let memory: WebAssembly.Memory | undefined;
let knownBytes = HEAP_START;
let untouchedFrom = HEAP_START;
const blocks: Block[] = [];
/** The memory has a new buffer after each growth, and the views of the earlier ones stay valid. */
const ownBuffers = new WeakSet<ArrayBufferLike>();
let latestBuffer: ArrayBufferLike | undefined;

function createMemory(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: HEAP_START / PAGE_BYTES, maximum: MAX_PAGES, shared: true });
  } catch {
    // Growing an unshared memory detaches its views, so it is reserved whole; untouched pages cost nothing.
    return new WebAssembly.Memory({ initial: MAX_PAGES / 2, maximum: MAX_PAGES / 2 });
  }
}

/** The memory that all kernels work in. A worker passes the one it was given. */
export function kernelMemory(adopted?: WebAssembly.Memory): WebAssembly.Memory {
  return (memory ??= adopted ?? createMemory());
}

/** The memory's size, as far as this thread knows. */
export function memoryBytes(): number {
  return knownBytes;
}

/** A thread learns that another one grew the memory only when it asks. */
export function noticeGrowth(bytes: number): void {
  if (bytes <= knownBytes) return;
  if (kernelMemory().buffer.byteLength < bytes) kernelMemory().grow(0);
  knownBytes = kernelMemory().buffer.byteLength;
}

export function isMemoryShared(): boolean {
  return !(kernelMemory().buffer instanceof ArrayBuffer);
}

/** What arrays for kernels are made on. Another thread's look at the memory can renew it at any moment. */
export function kernelBuffer(): ArrayBufferLike {
  const { buffer } = kernelMemory();
  if (buffer !== latestBuffer) ownBuffers.add((latestBuffer = buffer));
  return buffer;
}

export function isInKernelMemory(view: ArrayBufferView): boolean {
  const { buffer } = view;
  return buffer === latestBuffer || ownBuffers.has(buffer);
}

export function setHeadroomGauge(gauge: () => Headroom): void {
  headroom = gauge;
}

/** With the kernel memory that earlier work has taken from the system and given up. */
export function headroomForRun(): Headroom {
  const { bytes, isGranted } = headroom();
  const idle = blocks.reduce((rest, { start, end }) => rest - (end - start), untouchedFrom - HEAP_START);
  return { bytes: bytes + idle, isGranted };
}

export function gigabytes(bytes: number): string {
  return `${Number((Math.max(0, bytes) / 1e9).toPrecision(2))} GB`;
}

/** A system grants memory that it does not have, and kills the process that then uses it. This refuses first. */
export function checkRoomFor(bytes: number): void {
  if (bytes < NOTABLE_BYTES) return;
  const left = headroom().bytes - NOTABLE_BYTES;
  if (bytes <= left) return;
  throw new InputError(
    `These images need another ${gigabytes(bytes)} of memory, and ${gigabytes(left)} is free. ` +
      'Close other programs, or crop or downsample the images.',
  );
}

export function growTo(bytes: number): void {
  if (bytes <= knownBytes) return;
  const missing = bytes - kernelMemory().buffer.byteLength;
  if (missing <= 0) return;
  try {
    // Each growth stops every thread and may start a garbage collection, while untouched pages cost nothing.
    const spare = Math.min(Math.max(bytes / 2, LEAST_GROWTH), MAX_PAGES * PAGE_BYTES - bytes);
    kernelMemory().grow(Math.ceil((missing + Math.max(0, spare)) / PAGE_BYTES));
    knownBytes = kernelMemory().buffer.byteLength;
  } catch {
    throw new InputError('These images need more working memory than is available. Crop or downsample them.');
  }
}

/** First fit. */
export function allocate(bytes: number): Block {
  const size = Math.ceil(bytes / ALIGNMENT + 1) * ALIGNMENT;
  let start = HEAP_START;
  let position = 0;
  while (position < blocks.length && blocks[position].start - start < size) start = blocks[position++].end;
  const block = { start, end: start + size, stale: Math.max(0, Math.min(size, untouchedFrom - start)) };
  checkRoomFor(size - block.stale);
  growTo(block.end);
  blocks.splice(position, 0, block);
  untouchedFrom = Math.max(untouchedFrom, block.end);
  return block;
}

export function free(block: Block): void {
  blocks.splice(blocks.indexOf(block), 1);
}
