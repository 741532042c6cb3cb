#!/usr/bin/env node
// The `mongereg` script. `register` is often over in half a second, a fifth of which would go to loading and compiling
// modules. So it runs from a single file, with the bytecode that the build kept. V8 ignores another version's bytecode.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

/**
 * Node 20 optimises set-up code that is over by the time it is compiled, on a core that the kernels need. Later versions
 * have no such flag. V8 rejects bytecode once a flag has changed, so this comes after the script is loaded.
 */
function optimiseOnlyHotCode(): void {
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=1000000');
}

function runSingleFile(): void {
  const url = new URL('cli-single.cjs', import.meta.url);
  const [filename, bytecode] = [fileURLToPath(url), new URL('cli-single.bytecode', url)];
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  const script = new Script(`(function (require, scriptUrl) {${readFileSync(url, 'utf8')}\n})`, {
    filename,
    cachedData,
  });
  if (process.env.MONGEREG_KEEP_BYTECODE) process.on('exit', () => writeFileSync(bytecode, script.createCachedData()));
  else optimiseOnlyHotCode();
  script.runInThisContext()(createRequire(url), url.href);
}

if (process.argv[2] === 'register') runSingleFile();
else await import(new URL('cli-main.js', import.meta.url).href);
