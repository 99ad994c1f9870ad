// Tests import the built code (`#src/…`, `#kernels/…`), because worker threads and child processes need JavaScript.
// `npm test` runs the quick project and `npm run test:slow` the other. A file named on the command line may be in either.
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { defineConfig } from 'vitest/config';

const SLOW_FILES = 'test/**/*.slow.test.ts';

/** Chromium brings SwiftShader, a Vulkan driver in software, which lets the WebGPU tests run without a GPU. */
const SOFTWARE_GPU = [
  '/usr/lib/chromium',
  '/usr/lib64/chromium-browser',
  '/usr/lib/chromium-browser',
  '/opt/google/chrome',
]
  .map((folder) => `${folder}/vk_swiftshader_icd.json`)
  .find(existsSync);

if (SOFTWARE_GPU) {
  process.env.VK_ICD_FILENAMES ??= SOFTWARE_GPU;
  process.env.XDG_RUNTIME_DIR ??= tmpdir();
}

const shared = {
  setupFiles: ['test/support/seed.ts'],
  server: { deps: { external: [/\/dist\//] } },
  testTimeout: 180_000,
  hookTimeout: 180_000,
};

export default defineConfig({
  test: {
    globalSetup: ['test/support/build.ts'],
    projects: [
      { test: { ...shared, name: 'quick', include: ['test/**/*.test.ts'], exclude: [SLOW_FILES] } },
      { test: { ...shared, name: 'slow', include: [SLOW_FILES] } },
    ],
  },
});
