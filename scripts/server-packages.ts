// Finds the servers' programs, or fetches Debian's packages of them into .cache/.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';

const CACHE = resolve('.cache/servers');
const PACKAGES = { 'nats-server': 'nats-server', influxd: 'influxdb' };
const UNSTABLE =
  'deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] http://deb.debian.org/debian sid main\n';

/** With apt state of its own, so it needs no root and installs no service. `sources` replace the machine's. */
function fetchPackages(packages: readonly string[], into: string, cure: string, sources?: string): void {
  const work = mkdtempSync(join(tmpdir(), 'hydrotwin-apt-'));
  mkdirSync(join(work, 'lists/partial'), { recursive: true });
  mkdirSync(into, { recursive: true });
  const apt = ['-qq', '-o', `Dir::State::Lists=${work}/lists`, '-o', `Dir::Cache=${work}`];
  if (sources) {
    writeFileSync(join(work, 'sources.list'), sources);
    apt.push('-o', `Dir::Etc::SourceList=${work}/sources.list`, '-o', 'Dir::Etc::SourceParts=-');
  }
  try {
    // One unreachable source fails the update, although the download may well work.
    spawnSync('apt-get', [...apt, 'update']);
    execFileSync('apt-get', [...apt, 'download', ...packages], { cwd: work, stdio: 'pipe' });
    for (const deb of readdirSync(work).filter((file) => file.endsWith('.deb')))
      execFileSync('dpkg', ['-x', join(work, deb), into]);
  } catch (cause) {
    throw new Error(
      `Could not fetch ${packages.join(' and ')} with apt. ${cure}; see docs/internals/development.md.`,
      { cause },
    );
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/** Puts both servers on PATH, fetching those that are not there. */
export function provideServers(): void {
  const folders = [
    ...(process.env.PATH ?? '').split(delimiter),
    join(CACHE, 'usr/bin'),
    join(CACHE, 'usr/sbin'),
  ];
  process.env.PATH = folders.join(delimiter);
  const missing = Object.entries(PACKAGES)
    .filter(([command]) => !folders.some((folder) => existsSync(join(folder, command))))
    .map(([, name]) => name);
  if (missing.length > 0) fetchPackages(missing, CACHE, 'Put nats-server and influxd 1.x on PATH');
}

/** The path of a current nats-server: `HYDROTWIN_CURRENT_NATS`, or that of Debian's unstable suite. */
export function provideCurrentNats(): string {
  const folder = resolve('.cache/current-nats');
  const command = process.env.HYDROTWIN_CURRENT_NATS || join(folder, 'usr/sbin/nats-server');
  if (!existsSync(command))
    fetchPackages(
      ['nats-server'],
      folder,
      'Give the path of a current one as HYDROTWIN_CURRENT_NATS',
      UNSTABLE,
    );
  return command;
}
