// Runs once before all tests: finds or fetches the servers, and makes a folder for scratch files.
// Afterwards it fails the run if one of its servers is still running.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { provideCurrentNats, provideServers } from '../../scripts/server-packages.js';
import { killLeftServers } from './left-servers.js';

export default function setup() {
  provideServers();
  try {
    process.env.HYDROTWIN_CURRENT_NATS = provideCurrentNats();
  } catch (error) {
    if (process.env.CI) throw error;
  }
  const scratch = mkdtempSync(join(tmpdir(), 'hydrotwin-test-'));
  process.env.HYDROTWIN_SCRATCH = scratch;
  return async () => {
    const left = await killLeftServers(scratch);
    rmSync(scratch, { recursive: true, force: true });
    if (left.length === 0) return;
    // Vitest prints an error of the teardown, but does not let it fail the run.
    process.exitCode = 1;
    throw new Error(`The tests left servers running, which have now been killed:\n${left.join('\n')}`);
  };
}
