import { defineConfig } from 'vitest/config';

/** Every test runs twice: with generated code, and without. */
export default defineConfig({
  resolve: { tsconfigPaths: true },
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/browser/**', 'test/package/**'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      { extends: true, test: { name: 'generated', env: { FIELDTAG_CODEGEN: 'on' } } },
      { extends: true, test: { name: 'interpreted', env: { FIELDTAG_CODEGEN: 'off' } } },
    ],
  },
});
