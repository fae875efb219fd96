// Runs once before all tests: finds or fetches the servers, and makes a folder for scratch files.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { provideCurrentNats, provideServers } from '../../scripts/server-packages.js';

export default function setup() {
  provideServers();
  try {
    process.env.HYDROTWIN_CURRENT_NATS = provideCurrentNats();
  } catch (error) {
    if (process.env.CI) throw error;
  }
  const scratch = mkdtempSync(join(tmpdir(), 'hydrotwin-test-'));
  process.env.HYDROTWIN_SCRATCH = scratch;
  return () => rmSync(scratch, { recursive: true, force: true });
}
