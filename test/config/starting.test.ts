import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { total } from '../../src/support/numbers.js';
import { cli, json } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { freePort } from '../support/servers.js';
import { fullScenario } from '../support/shadow.js';

const live = (...args) => spawnSync('npx', ['tsx', 'scripts/live.ts', ...args], { encoding: 'utf8' });

test('npm run live publishes, shadows, reads the savings back from InfluxDB, and stops its servers', {
  tags: 'slow',
}, async () => {
  const scenario = fullScenario('demo', { hours: 2 });
  const { imbalanceMwh } = await json(['replay', scenario]);
  const { status, stdout } = live(scenario, '--speed', '5000', '--out', scratch());
  const saved = total(Object.values(imbalanceMwh.steps60)) - total(Object.values(imbalanceMwh.continuous));
  expect([status, stdout]).toEqual([
    0,
    expect.stringContaining(`saved against steps60: ${saved.toFixed(2)} MWh`),
  ]);
  expect(stdout).toMatch(/Watch the run at http:\/\/127\.0\.0\.1:\d+\//);
  await expect(fetch(`${/http:\S+/.exec(stdout)[0]}/ping`)).rejects.toThrow();
});

test('npm run live ends when its publisher cannot start', () => {
  expect(live(fullScenario('demo'), '--speed', 'fast', '--out', scratch())).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--speed/),
  });
});

function secrets(file = join(scratch(), '.env')) {
  execFileSync(process.execPath, ['scripts/secrets.mjs', file]);
  return { file, env: parseEnv(readFileSync(file, 'utf8')) };
}

/** The services as Compose would fill them in. Docker itself is not run. */
function services(env) {
  const text = readFileSync('config/compose.yaml', 'utf8').replace(
    /\$\{(\w+):([-?])(.*?)\}/g,
    (_, name, kind, other) => {
      if (env[name] === undefined && kind === '?') throw new Error(`${name}: ${other}`);
      return env[name] ?? other;
    },
  );
  return parse(text, { merge: true }).services;
}

test("Compose's ports are on loopback, and its secrets are made once and nowhere fixed", () => {
  const [first, second] = [secrets(), secrets()];
  const [one, other] = [first, second].map(({ env }) => services(env));
  expect(Object.values(one).flatMap(({ ports = [] }) => ports)).toEqual(
    new Array(4).fill(expect.stringMatching(/^127\.0\.0\.1:/)),
  );
  const hidden = (all) => [
    all.nats.command.at(-1),
    ...Object.values(all).flatMap(({ environment = {} }) =>
      Object.entries(environment)
        .filter(([key]) => /PASSWORD|TOKEN|SECRET/.test(key))
        .map(([, value]) => value),
    ),
  ];
  expect([hidden(one).length, hidden(one).filter((secret) => hidden(other).includes(secret))]).toEqual([
    9,
    [],
  ]);
  expect(() => services({ SCENARIO: 's.yaml' })).toThrow(/npm run secrets/);
  expect([secrets(first.file).env, statSync(first.file).mode & 0o077]).toEqual([first.env, 0]);
});

test("Compose's commands are ones that the twin takes, and its mounts exist", { tags: 'slow' }, async () => {
  const { twin, feed, grafana } = services(secrets().env);
  const mounts = [...twin.volumes, ...grafana.volumes]
    .map((volume) => volume.split(':')[0])
    .filter((path) => path.startsWith('.'));
  expect(mounts.map((path) => existsSync(join('config', path)))).toEqual([true, true, true]);
  const closed = `127.0.0.1:${await freePort()}`;
  const ended = [twin, feed].map(({ command }) => {
    const local = command.map((word) =>
      word
        .replace('/scenario', join(process.cwd(), 'scenarios'))
        .replace(/(nats:4222|influxdb:8086|0\.0\.0\.0:9464)$/, closed),
    );
    return cli(local);
  });
  const unreached = { status: 1, stderr: expect.stringMatching(/NATS at .* cannot be reached/) };
  expect(await Promise.all(ended)).toMatchObject([unreached, unreached]);
});
