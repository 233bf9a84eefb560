import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // The ending keeps them out of `npm test`.
    include: ['test/cluster/*.cluster.ts'],
    setupFiles: 'test/support/setup.ts',
    fileParallelism: false,
    // One for each of Spark's workers.
    maxConcurrency: 2,
    reporters: 'verbose',
    testTimeout: 300_000,
    hookTimeout: 120_000,
  },
});
