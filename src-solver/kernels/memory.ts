import { InputError } from '../errors.js';
import { HEAP_START, MAX_PAGES, PAGE_BYTES } from './layout.js';

/** Every block starts on a cache line and has this much slack behind it, so a SIMD load may overrun its last row. */
const ALIGNMENT = 64;
const LEAST_GROWTH = 32 << 20;

interface Block {
  start: number;
  end: number;
}

let memory: WebAssembly.Memory | undefined;
let untouchedFrom = HEAP_START;
const blocks: Block[] = [];
const ownBuffers = new WeakSet<ArrayBufferLike>();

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

export function isMemoryShared(): boolean {
  return !(kernelMemory().buffer instanceof ArrayBuffer);
}

export function isInKernelMemory(view: ArrayBufferView): boolean {
  return ownBuffers.has(view.buffer);
}

function growTo(bytes: number): void {
  const missing = bytes - kernelMemory().buffer.byteLength;
  if (missing <= 0) return;
  try {
    // Each growth stops every thread and may start a garbage collection, while untouched pages cost nothing.
    const spare = Math.min(Math.max(bytes / 2, LEAST_GROWTH), MAX_PAGES * PAGE_BYTES - bytes);
    kernelMemory().grow(Math.ceil((missing + Math.max(0, spare)) / PAGE_BYTES));
  } catch {
    throw new InputError('These images need more working memory than is available. Crop or downsample them.');
  }
}

/** First fit, zeroed. */
function allocate(bytes: number): Block {
  const size = Math.ceil(bytes / ALIGNMENT + 1) * ALIGNMENT;
  let start = HEAP_START;
  let position = 0;
  while (position < blocks.length && blocks[position].start - start < size) start = blocks[position++].end;
  const block = { start, end: start + size };
  growTo(block.end);
  blocks.splice(position, 0, block);
  const { buffer } = kernelMemory();
  ownBuffers.add(buffer);
  if (start < untouchedFrom) new Int32Array(buffer, start, (Math.min(block.end, untouchedFrom) - start) / 4).fill(0);
  untouchedFrom = Math.max(untouchedFrom, block.end);
  return block;
}

interface ViewConstructor<View> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): View;
  readonly BYTES_PER_ELEMENT: number;
}

/** Zeroed arrays in kernel memory that are freed together. Copy a result out with `slice()` before the scope ends. */
export class Scope {
  private readonly owned: Block[] = [];

  f32(length: number): Float32Array {
    return this.array<Float32Array>(Float32Array, length);
  }

  f64(length: number): Float64Array {
    return this.array<Float64Array>(Float64Array, length);
  }

  i32(length: number): Int32Array {
    return this.array<Int32Array>(Int32Array, length);
  }

  u8(length: number): Uint8Array {
    return this.array<Uint8Array>(Uint8Array, length);
  }

  f32From(values: ArrayLike<number>): Float32Array {
    const copy = this.f32(values.length);
    copy.set(values);
    return copy;
  }

  f64From(values: ArrayLike<number>): Float64Array {
    const copy = this.f64(values.length);
    copy.set(values);
    return copy;
  }

  release(): void {
    for (const block of this.owned.splice(0)) blocks.splice(blocks.indexOf(block), 1);
  }

  private array<View>(Type: ViewConstructor<View>, length: number): View {
    const block = allocate(length * Type.BYTES_PER_ELEMENT);
    this.owned.push(block);
    return new Type(kernelMemory().buffer, block.start, length);
  }
}

export function withScope<Result>(work: (scope: Scope) => Result): Result {
  const scope = new Scope();
  try {
    return work(scope);
  } finally {
    scope.release();
  }
}

export async function withScopeAsync<Result>(work: (scope: Scope) => Promise<Result>): Promise<Result> {
  const scope = new Scope();
  try {
    return await work(scope);
  } finally {
    scope.release();
  }
}
