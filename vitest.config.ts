import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { millrace: fileURLToPath(new URL('src/index.ts', import.meta.url)) } },
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: 'test/support/setup.ts',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // By default Vitest keeps a core for itself, which on two cores runs one file at a time.
    maxWorkers: availableParallelism(),
    // The engine is loaded and warmed up once in each process, so a test must put back any global that it changes.
    isolate: false,
    // Node reads these certificates in each of the hundreds of processes that tests start, and none needs them.
    env: { NODE_EXTRA_CA_CERTS: '' },
    // The build is loaded by Node, as it is for a user.
    server: { deps: { external: [/\/dist\//] } },
  },
});
