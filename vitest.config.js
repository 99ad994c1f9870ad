import { defineConfig } from 'vitest/config';

// Tests import the built code (`#src/…`, `#kernels/…`), because worker threads and child processes need JavaScript.
export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/build.ts'],
    setupFiles: ['test/support/seed.ts'],
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
