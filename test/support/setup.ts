// Runs once before all tests: finds or fetches the servers, and makes a folder for scratch files.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { provideServers } from '../../scripts/servers.js';

export default function setup() {
  provideServers();
  const scratch = mkdtempSync(join(tmpdir(), 'hydrotwin-test-'));
  process.env.HYDROTWIN_SCRATCH = scratch;
  return () => rmSync(scratch, { recursive: true, force: true });
}
