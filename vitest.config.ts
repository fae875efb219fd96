import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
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
