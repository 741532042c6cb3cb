import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { projectRoot } from './data.js';
import { runPeer } from './peers.js';

/** A new folder within `scratch` in which `mongereg` is the built package, as it is for a user's program. */
export function packageUser(scratch) {
  const folder = mkdtempSync(join(scratch, 'user-'));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(projectRoot, join(folder, 'node_modules/mongereg'), 'junction');
  return {
    folder,
    /** Checks a program strictly and runs it. Returns what it printed. */
    compileAndRun(name, text) {
      writeFileSync(join(folder, name), text);
      const compilerOptions = { strict: true, checkJs: true, module: 'nodenext', types: [], outDir: 'built' };
      writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: [name] }));
      const compiler = join(projectRoot, 'node_modules/typescript/bin/tsc');
      runPeer(process.execPath, compiler, '-p', folder);
      const script = join('built', name.replace(/\.mts$/, '.mjs'));
      const run = spawnSync(process.execPath, [script], { cwd: folder, encoding: 'utf8' });
      expect(run.status, run.stderr).toBe(0);
      return { printed: run.stdout };
    },
  };
}
