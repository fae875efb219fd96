import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { defineConfig } from 'vitest/config';

const ALL = 'test/**/*.test.ts';
/** Vitest loads a file to learn its tags, which takes over a second. So the quick suite is not shown the slow ones. */
const slowFiles = () =>
  globSync(ALL).filter((file) => readFileSync(file, 'utf8').includes('@module-tag slow'));

export default defineConfig({
  test: {
    include: [ALL],
    exclude: process.argv.includes('--tags-filter=!slow') ? slowFiles() : [],
    globalSetup: 'test/support/setup.ts',
    maxWorkers: 2,
    // Tests that build models in their own process make much short-lived garbage.
    execArgv: ['--min-semi-space-size=64', '--max-semi-space-size=64'],
    tags: [
      { name: 'slow', description: 'Left to `npm run test:slow`, so that `npm test` stays quick.' },
      { name: 'long', description: 'Slow tests that only the full suite, `npm run test:all`, has time for.' },
    ],
    // These only end a test that hangs. No test measures speed.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    expect: { requireAssertions: true, poll: { timeout: 60_000, interval: 100 } },
  },
});
