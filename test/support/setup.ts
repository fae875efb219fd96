// Runs once before all tests: finds or fetches the servers, and makes a folder for scratch files.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';

const CACHE = resolve('.cache/servers');
const PACKAGES = { 'nats-server': 'nats-server', influxd: 'influxdb' };

const onPath = (command) =>
  process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, command)));

/** Unpacks Debian's packages with apt state of its own, so it needs no root and installs no service. */
function fetchPackages(packages) {
  const work = mkdtempSync(join(tmpdir(), 'hydrotwin-apt-'));
  mkdirSync(join(work, 'lists/partial'), { recursive: true });
  mkdirSync(CACHE, { recursive: true });
  const apt = ['-qq', '-o', `Dir::State::Lists=${work}/lists`, '-o', `Dir::Cache=${work}`];
  try {
    // One unreachable source fails the update, although the download may well work.
    spawnSync('apt-get', [...apt, 'update']);
    execFileSync('apt-get', [...apt, 'download', ...packages], { cwd: work, stdio: 'pipe' });
    for (const deb of readdirSync(work).filter((file) => file.endsWith('.deb')))
      execFileSync('dpkg', ['-x', join(work, deb), CACHE]);
  } catch (cause) {
    throw new Error(
      `Could not fetch ${packages.join(' and ')} with apt. Put nats-server and influxd 1.x on PATH; see docs/development.md.`,
      { cause },
    );
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

export default function setup() {
  process.env.PATH = [process.env.PATH, join(CACHE, 'usr/bin'), join(CACHE, 'usr/sbin')].join(delimiter);
  const missing = Object.keys(PACKAGES).filter((command) => !onPath(command));
  if (missing.length > 0) fetchPackages(missing.map((command) => PACKAGES[command]));
  const scratch = mkdtempSync(join(tmpdir(), 'hydrotwin-test-'));
  process.env.HYDROTWIN_SCRATCH = scratch;
  return () => rmSync(scratch, { recursive: true, force: true });
}
