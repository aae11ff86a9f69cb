import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    include: ['test/workbench/**/*.test.ts'],
    globalSetup: ['test/workbench/set-up.ts'],
    // Each file runs a server, an extension host and a browser.
    fileParallelism: false,
    // Limits only catch hangs.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: Number(process.env.RTLAB_PATIENCE_MS ?? 90_000), interval: 100 } },
  },
});
