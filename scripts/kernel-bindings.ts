// Writes the TypeScript side of the kernels from their own source: a typed function for each kernel, and the layout of
// each `@unmanaged` class. So a signature or a layout is written once.

interface Member {
  name: string;
  type: string;
}

/** For each type of the kernels: what the caller passes, and how a struct stores it. */
const TYPES: Record<string, { passed: string; stored: 'f64' | 'f32' | 'i32' | 'address' }> = {
  f64: { passed: 'number', stored: 'f64' },
  f32: { passed: 'number', stored: 'f32' },
  i32: { passed: 'number', stored: 'i32' },
  u32: { passed: 'number', stored: 'i32' },
  usize: { passed: 'number', stored: 'i32' },
  bool: { passed: 'boolean', stored: 'i32' },
  F32s: { passed: 'Float32Array', stored: 'address' },
  F64s: { passed: 'Float64Array', stored: 'address' },
  I32s: { passed: 'Int32Array', stored: 'address' },
  I16s: { passed: 'Int16Array', stored: 'address' },
  Bytes: { passed: 'Uint8Array', stored: 'address' },
  F32sOrNone: { passed: 'Float32Array | undefined', stored: 'address' },
  F64sOrNone: { passed: 'Float64Array | undefined', stored: 'address' },
};

/** Any other name is a struct's. */
function typeOf({ type }: Member): (typeof TYPES)[string] {
  return TYPES[type] ?? { passed: `structs.${type}Struct`, stored: 'address' };
}

function membersIn(list: string): Member[] {
  const code = list.replaceAll(/\/\*[^]*?\*\/|\/\/.*/g, '');
  return [...code.matchAll(/(\w+): (\w+)/g)].map(([, name, type]) => ({ name, type }));
}

function objectType(members: Member[]): string {
  return `{ ${members.map((member) => `${member.name}: ${typeOf(member).passed}`).join('; ')} }`;
}

/** The code that turns what the caller passed into a number. */
function argumentOf({ name, type }: Member): string {
  if (!(type in TYPES)) return `given.${name}.memory.byteOffset`;
  if (type === 'bool') return `Number(given.${name})`;
  return TYPES[type].stored === 'address' ? `runtime.addressOf(given.${name})` : `given.${name}`;
}

function kernelFunction(name: string, place: number, source: string): string {
  const signature = source.match(
    new RegExp(`export function ${name}\\(\\s*start: i32,\\s+end: i32([^]*?)\\): (\\w+) \\{`),
  );
  if (signature?.[2] !== 'void') {
    throw new Error(`The kernel ${name} must begin with (start: i32, end: i32) and return nothing.`);
  }
  const parameters = membersIn(signature[1]);
  const values = parameters.map(argumentOf).join(', ');
  return `  ${name}: (range: runtime.RowRange, given: ${objectType(parameters)}): void => call(${place}, range, [${values}]),`;
}

/** `source` is the text of all the module's files. */
export function kernelModule(slot: number, wasm: Buffer<ArrayBuffer>, source: string): string {
  const kernels = WebAssembly.Module.exports(new WebAssembly.Module(wasm));
  const functions = kernels.map(({ name }, place) => kernelFunction(name, place, source)).join('\n');
  return [
    `import * as runtime from '../runtime.js';`,
    ...(functions.includes('structs.') ? [`import type * as structs from './structs.js';`] : []),
    `const call = runtime.defineKernels(${slot}, '${wasm.toString('base64')}');`,
    `export const kernels = {\n${functions}\n};\n`,
  ].join('\n');
}

/** Each field is aligned to its own size, as AssemblyScript does it. */
function structLayout(name: string, fields: Member[]): string {
  let bytes = 0;
  const places = fields.map((field) => {
    const stored = field.type === 'bool' ? 'u8' : typeOf(field).stored;
    const size = stored === 'f64' ? 8 : stored === 'u8' ? 1 : 4;
    const offset = Math.ceil(bytes / size) * size;
    bytes = offset + size;
    return `${field.name}: ['${stored === 'address' ? 'i32' : stored}', ${offset}]`;
  });
  const type = objectType(fields).replaceAll('structs.', '');
  return [
    `export interface ${name}Fields ${type}`,
    `export type ${name}Struct = Struct<${name}Fields>;`,
    `export const ${name}Layout: Layout<${name}Fields> = { bytes: ${bytes}, fields: { ${places.join(', ')} } };\n`,
  ].join('\n');
}

export function structModule(sources: Iterable<string>): string {
  const classes = [...sources].flatMap((text) => [
    ...text.matchAll(/@unmanaged\n(?:export )?class (\w+) \{([^]*?)\n\}/g),
  ]);
  const layouts = classes.map(([, name, fields]) => structLayout(name, membersIn(fields)));
  return [`import type { Layout, Struct } from '../struct.js';\n`, ...layouts].join('\n');
}
