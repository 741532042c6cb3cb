import { isMemoryShared, kernelMemory } from './heap.js';

export type RawKernel = (start: number, end: number, ...args: number[]) => void;

interface Instance {
  names: string[];
  functions: RawKernel[];
}

const sources: string[] = [];
const instances: Instance[] = [];

export function registerModule(slot: number, base64: string): void {
  sources[slot] = base64;
}

/** The import of a memory says whether it is shared, in the flag byte that follows its name and kind. */
function markMemoryUnshared(bytes: Uint8Array, text: string): void {
  const memoryImport = '\x06memory\x02';
  bytes[text.indexOf(memoryImport) + memoryImport.length] &= ~2;
}

function instantiate(slot: number, threadIndex: number): Instance {
  const text = atob(sources[slot]);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  if (!isMemoryShared()) markMemoryUnshared(bytes, text);
  const imports = { env: { memory: kernelMemory(), threadIndex } };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), imports);
  return { names: Object.keys(exports), functions: Object.values(exports) as RawKernel[] };
}

/** This thread's instance of a kernel module, compiled at first use. */
export function moduleInstance(slot: number, threadIndex: number): Instance {
  return (instances[slot] ??= instantiate(slot, threadIndex));
}
