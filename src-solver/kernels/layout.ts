/** How the kernel modules share one WebAssembly memory: a slot of constants for each, then the heap. */
export const PAGE_BYTES = 65_536;
export const MAX_PAGES = 65_536;
export const STATIC_BYTES_PER_MODULE = 65_536;
export const HEAP_START = 32 * STATIC_BYTES_PER_MODULE;
