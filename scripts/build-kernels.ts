// Compiles each folder of src-solver/kernels/assembly to WebAssembly, wrapped in a typed TypeScript module. The bytes
// are embedded, so the solver needs no file access and nothing has to be unpacked from Electron's archive.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MAX_PAGES, STATIC_BYTES_PER_MODULE } from '../src-solver/kernels/layout.js';
import { kernelModule, structModule } from './kernel-bindings.js';

const SOURCES = 'src-solver/kernels/assembly';
const CACHE = '.cache/kernels';
const COMPILER = 'node_modules/assemblyscript/bin/asc.js';
const GENERATED = 'src-solver/kernels/generated';

function compilerArguments(name: string, slot: number): string[] {
  return [
    join(CACHE, SOURCES, name, 'index.ts'),
    ...'-O3 --noAssert --runtime stub --enable simd,threads --use abort= --disableWarning 201'.split(' '),
    ...`--transform ./scripts/fold-offsets.js --importMemory --noExportMemory --sharedMemory --initialMemory 32 --maximumMemory ${MAX_PAGES}`.split(
      ' ',
    ),
    ...`--memoryBase ${1024 + slot * STATIC_BYTES_PER_MODULE} --outFile`.split(' '),
    join(CACHE, `${name}.wasm`),
  ];
}

/** A source file and all that it imports. */
function withImports(file: string, found: Map<string, string> = new Map()): Map<string, string> {
  if (found.has(file)) return found;
  const text = readFileSync(file, 'utf8');
  found.set(file, text);
  for (const [, path] of text.matchAll(/from '(\.[^']+)'/g)) withImports(join(dirname(file), `${path}.ts`), found);
  return found;
}

/** TypeScript's tools reject a decorator on a function, so the sources write it as the comment `// @inline`. */
function stage(sources: Map<string, string>): void {
  for (const [file, text] of sources) {
    mkdirSync(dirname(join(CACHE, file)), { recursive: true });
    writeFileSync(join(CACHE, file), text.replaceAll(/^\/\/ @inline$/gm, '@inline'));
  }
}

function buildModule(name: string, slot: number): void {
  const args = compilerArguments(name, slot);
  const sources = withImports(join(SOURCES, name, 'index.ts'));
  const hash = createHash('sha256')
    .update([...args, ...sources.values()].join())
    .digest('hex');
  const output = join(CACHE, name);
  if (!existsSync(`${output}.hash`) || readFileSync(`${output}.hash`, 'utf8') !== hash) {
    stage(sources);
    // The compiler is itself WebAssembly, and runs too briefly to repay being optimised.
    execFileSync(process.execPath, ['--liftoff-only', '--enable-source-maps', COMPILER, ...args], { stdio: 'inherit' });
    writeFileSync(`${output}.hash`, hash);
  }
  writeFileSync(
    join(GENERATED, `${name}.ts`),
    kernelModule(slot, readFileSync(`${output}.wasm`), [...sources.values()].join('')),
  );
}

export async function buildKernels(): Promise<void> {
  mkdirSync(GENERATED, { recursive: true });
  const names = readdirSync(SOURCES)
    .filter((name) => existsSync(join(SOURCES, name, 'index.ts')))
    .toSorted();
  for (const [slot, name] of names.entries()) buildModule(name, slot);
  const sources = new Map<string, string>();
  for (const name of names) withImports(join(SOURCES, name, 'index.ts'), sources);
  writeFileSync(join(GENERATED, 'structs.ts'), structModule(sources.values()));
  const imports = names.map((name) => `import './${name}.js';\n`);
  writeFileSync(join(GENERATED, 'all.ts'), imports.join(''));
}
