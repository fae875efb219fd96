/** @module-tag slow */
// Trouble with a disk, a log or the bucket stops no planning, and loses nothing.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { isoTime, timesBetween } from '../../src/support/time.js';
import { summaryOf } from '../support/cli.js';
import { readJson, scratch, writeFiles } from '../support/files.js';
import { ALONE, at } from '../support/scenarios.js';
import { NATS_VERSIONS, startInflux, startNats } from '../support/servers.js';
import { liveScenario, sampleAt, shadowing } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));

const FILES = ['imbalance.csv', 'dispatch.csv'];
const stamps = (from, to) => timesBetween(at(from), at(to)).map(isoTime);
const until = (hours) => ['--until', isoTime(at(hours))];

/** The time of each row. The scenarios here have one row a frame. */
function timesIn(...path) {
  const [, ...rows] = readFileSync(join(...path), 'utf8').split('\n');
  expect(rows.pop()).toBe('');
  return rows.map((row) => row.split(',')[0]);
}

function runOf(name, server = nats, keys = {}) {
  const tools = shadowing(server, influx);
  const [scenario, out] = [liveScenario(name, { schedules: ALONE, ...keys }), join(scratch(), 'out')];
  return {
    ...tools,
    out,
    begin: (...flags) => tools.start(scenario, ['--run', name, '--out', out, ...flags]),
    feed: (from, to) =>
      tools.send(timesBetween(at(from), at(to)).map((time) => [`hydrotwin.${name}.load.a`, sampleAt(time)])),
  };
}

const failsWith = (shadow, pattern) =>
  expect.poll(shadow.health).toMatchObject({ status: 'failing', failures: [expect.stringMatching(pattern)] });

test('results wait for a full device, a folder that is gone and a disk that fills in mid-row', async () => {
  const { out, begin, feed, stored } = runOf('disk');
  mkdirSync(out);
  symlinkSync('/dev/full', join(out, 'dispatch.csv'));
  const shadow = begin(...until(1));
  await shadow.listening();
  await feed(-1, 0.25);
  await shadow.reaches(0.25);
  await failsWith(shadow, /^folder: cannot write .*dispatch.csv: ENOSPC.*; 3 frames wait$/);
  rmSync(join(out, 'dispatch.csv'));
  await expect.poll(shadow.health).toMatchObject({ status: 'ok' });
  await expect.poll(() => timesIn(out, 'dispatch.csv')).toEqual(stamps(0, 0.25));

  renameSync(out, `${out}-old`);
  await feed(0.25, 0.5);
  await shadow.reaches(0.5);
  await failsWith(shadow, /imbalance.csv: its folder is gone.*; 3 frames wait$/);
  renameSync(`${out}-old`, out);
  await expect.poll(() => timesIn(out, 'imbalance.csv')).toEqual(stamps(0, 0.5));

  const limit = (bytes) => execFileSync('prlimit', [`--pid=${shadow.child.pid}`, `--fsize=${bytes}:`]);
  const { size } = statSync(join(out, 'imbalance.csv'));
  limit(size + 30);
  await feed(0.5, 1);
  await shadow.reaches(1);
  await failsWith(shadow, /imbalance.csv: EFBIG.*; 6 frames wait$/);
  await expect.poll(() => statSync(join(out, 'imbalance.csv')).size).toBe(size);
  await expect.poll(() => stored('disk')).toHaveLength(12);
  limit('unlimited');
  expect(summaryOf(await shadow.done)).toMatchObject({ steps: 12, undeliveredFrames: 0 });
  for (const file of FILES) expect(timesIn(out, file)).toEqual(stamps(0, 1));
});

test('a log that is closed stops nothing, and files that are moved between two starts have each row once', async () => {
  const { out, begin, feed, send } = runOf('moved');
  const first = begin(...until(0.5));
  await first.listening();
  first.child.stderr.destroy();
  await send([['hydrotwin.moved.load.a', 'junk']]);
  await expect.poll(first.health).toMatchObject({ warnings: [expect.stringMatching(/standard error/)] });
  await feed(-1, 1);
  expect(summaryOf(await first.done).steps).toBe(6);
  for (const file of FILES) renameSync(join(out, file), join(out, `old-${file}`));

  const second = begin(...until(1));
  second.child.stdout.destroy();
  expect((await second.done).status).toBe(0);
  for (const file of FILES)
    expect([timesIn(out, `old-${file}`), timesIn(out, file)]).toEqual([stamps(0, 0.5), stamps(0.5, 1)]);
});

describe.for(NATS_VERSIONS)('a small bucket on the %s nats-server', ([version, command]) => {
  test.skipIf(!command)('is cleared of delivered results, and else health names the cure', async () => {
    const config = `jetstream {}
      accounts { A { users: [{ user: u, password: p }], jetstream { max_bytes_required: true, max_file: 600K } } }
      no_auth_user: u`;
    const server = await startNats(['-c', join(writeFiles({ 'nats.conf': config }), 'nats.conf')], command);
    onTestFinished(() => server.stop());
    const name = `small-${version}`;
    const { out, begin, feed, connected, stored } = runOf(name, server, { replanMinutes: 60 });
    mkdirSync(out);
    symlinkSync('/dev/full', join(out, 'imbalance.csv'));
    const first = begin(...until(8));
    await first.listening();
    // The twin chose 150 kB, which would take a day to fill.
    await connected((_, { streams }) => streams.update(`KV_hydrotwin-${name}`, { max_bytes: 30_000 }));
    await feed(-1, 8);
    const full = (shadow) =>
      expect
        .poll(async () => (await shadow.health()).failures.join())
        .toMatch(/bucket is full.*raise max_bytes of the stream KV_hydrotwin-small/);
    await full(first);
    first.child.kill('SIGKILL');
    await first.done;

    const second = begin(...until(8));
    await full(second);
    rmSync(join(out, 'imbalance.csv'));
    expect(summaryOf(await second.done)).toMatchObject({ undeliveredFrames: 0, missingSamples: 0 });
    for (const file of FILES) expect(timesIn(out, file)).toEqual(stamps(0, 8));
    expect([(await stored(name)).length, readJson(out, 'dispatch.json').knots.length]).toEqual([96, 97]);
  });
});
