import { readFileSync } from 'node:fs';
import { lazy } from '../src-solver/support/lazy.js';
import { packageFile } from './package-files.js';

export const packageVersion: () => string = lazy(
  () => (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version,
);
