import { createRequire } from 'node:module';
import type sharp from 'sharp';
import { lazy } from '../../src-solver/support/lazy.js';

/** Loaded at first use, since it costs more than all our own code. */
export const loadSharp: () => typeof sharp = lazy(() => {
  const loaded = createRequire(import.meta.url)('sharp') as typeof sharp;
  loaded.cache(false);
  return loaded;
});
