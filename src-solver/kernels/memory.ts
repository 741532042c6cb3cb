import { kernels } from './generated/vector.js';
import { type Block, allocate, free, isInKernelMemory, kernelBuffer } from './heap.js';
import { overRows } from './runtime.js';

const CLEAR_BYTES = 1 << 16;

function clearBytes(address: number, length: number): void {
  if (length <= 0) return;
  const bytes = new Uint8Array(kernelBuffer(), address, length);
  kernels.clear(overRows(Math.ceil(length / CLEAR_BYTES), CLEAR_BYTES / 20), { bytes, length, block: CLEAR_BYTES });
}

/** Zeroes an array of a scope. From JavaScript, filling shared memory is several times slower. */
export function clear({ byteOffset, byteLength }: ArrayBufferView): void {
  clearBytes(byteOffset, byteLength);
}

interface ViewConstructor<View> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): View;
  readonly BYTES_PER_ELEMENT: number;
}

/** Zeroed arrays in kernel memory that are freed together. Copy a result out with `slice()` before the scope ends. */
export class Scope {
  private readonly owned: Block[] = [];
  private readonly children: Scope[] = [];

  f32(length: number): Float32Array {
    return this.array<Float32Array>(Float32Array, length);
  }

  f64(length: number): Float64Array {
    return this.array<Float64Array>(Float64Array, length);
  }

  i32(length: number): Int32Array {
    return this.array<Int32Array>(Int32Array, length);
  }

  i16(length: number): Int16Array {
    return this.array<Int16Array>(Int16Array, length);
  }

  u8(length: number): Uint8Array {
    return this.array<Uint8Array>(Uint8Array, length);
  }

  /** Not zeroed: for an array that a kernel writes whole before anything reads it. */
  unsetBytes(length: number): Uint8Array {
    return this.array<Uint8Array>(Uint8Array, length, false);
  }

  f32From(values: ArrayLike<number>): Float32Array {
    const copy = this.f32(values.length);
    copy.set(values);
    return copy;
  }

  /** For reading only: the array itself if kernels can reach it, and otherwise a copy. */
  f32Of(values: Float32Array): Float32Array {
    return isInKernelMemory(values) ? values : this.f32From(values);
  }

  f64From(values: ArrayLike<number>): Float64Array {
    const copy = this.f64(values.length);
    copy.set(values);
    return copy;
  }

  /** A scope that can be released early, and at the latest is released with this one. */
  inner(): Scope {
    const scope = new Scope();
    this.children.push(scope);
    return scope;
  }

  release(): void {
    for (const scope of this.children.splice(0)) scope.release();
    for (const block of this.owned.splice(0)) free(block);
  }

  private array<View>(Type: ViewConstructor<View>, length: number, zeroed: boolean = true): View {
    const block = allocate(length * Type.BYTES_PER_ELEMENT);
    this.owned.push(block);
    if (zeroed) clearBytes(block.start, block.stale);
    return new Type(kernelBuffer(), block.start, length);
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
