import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  cacheDir: '.cache/vite',
  test: {
    include: mode === 'install' ? ['test/package/*.test.ts'] : ['test/**/*.test.ts', '!test/package/**'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
  },
}));
