// A Chromium for the report's tests. Run by itself, it prints the path.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const CACHE = resolve('.cache/chromium');
const UNPACKED = join(CACHE, 'chromium');
const LAUNCHER = `#!/bin/sh
root=$(dirname "$0")
for folder in "$root"/usr/lib/*-linux-gnu "$root"/usr/lib/*-linux-gnu/pulseaudio "$root"/lib/*-linux-gnu; do
  LD_LIBRARY_PATH="$folder\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
done
export LD_LIBRARY_PATH
exec "$root/usr/lib/chromium/chromium" "$@"
`;

/** Without these it calls its maker's servers as it starts. */
export const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** Unpacks Debian's package, with the libraries that this machine lacks. That needs no root, and installs nothing. */
function fetchChromium(): void {
  mkdirSync(dirname(CACHE), { recursive: true });
  const work = mkdtempSync(`${CACHE}-`);
  const [archives, root] = [join(work, 'archives'), join(work, 'root')];
  for (const folder of ['lists', 'archives']) mkdirSync(join(work, folder, 'partial'), { recursive: true });
  const settings = [`Dir::State::Lists=${work}/lists`, `Dir::Cache=${work}`, 'Debug::NoLocking=1'];
  const apt = ['-qq', ...settings.flatMap((setting) => ['-o', setting])];
  try {
    spawnSync('apt-get', [...apt, 'update']);
    const download = ['install', '--download-only', '--no-install-recommends', 'chromium'];
    execFileSync('apt-get', [...apt, ...download], { stdio: 'pipe' });
    for (const deb of readdirSync(archives).filter((file) => file.endsWith('.deb')))
      execFileSync('dpkg', ['-x', join(archives, deb), root]);
    writeFileSync(join(root, 'chromium'), LAUNCHER, { mode: 0o755 });
    execFileSync(join(root, 'chromium'), ['--version'], { stdio: 'pipe' });
    renameSync(root, CACHE);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/** The one that `HYDROTWIN_CHROMIUM` names, or one on PATH, or else Debian's. If there is none, that fails CI. */
export function provideChromium(): string | undefined {
  if (process.env.HYDROTWIN_CHROMIUM) return process.env.HYDROTWIN_CHROMIUM;
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command)));
  const found = [...onPath, UNPACKED].find((path) => existsSync(path));
  if (found) return found;
  try {
    fetchChromium();
    return UNPACKED;
  } catch (cause) {
    const message = 'Could not fetch Chromium with apt. Put it on PATH, or name it in HYDROTWIN_CHROMIUM.';
    if (process.env.CI) throw new Error(message, { cause });
    console.warn(`${message} The tests that need it are skipped.`);
    return undefined;
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(provideChromium() ?? '');
