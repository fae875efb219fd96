import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { Journal } from '../../src/live/journal.js';
import { Store } from '../../src/live/store.js';
import { loadScenario } from '../../src/scenario/load.js';
import { Link } from '../../src/streams/nats/connection.js';
import { openStream } from '../../src/streams/nats/stream.js';
import { parseExact } from '../../src/support/exact-json.js';
import { mean } from '../../src/support/numbers.js';
import { isoTime } from '../../src/support/time.js';
import { json, summaryOf } from '../support/cli.js';
import { readImbalance, scratch, writeFiles } from '../support/files.js';
import { near } from '../support/in-process.js';
import { at, unit } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { edited, fullScenario, liveScenario, shadowing } from '../support/shadow.js';

// Messages are kept small, so that checkpoints and plans go in parts as a large system's do.
const config = join(writeFiles({ 'nats.conf': 'max_payload: 2560' }), 'nats.conf');
const [nats, influx] = [await startNats(['-js', '-c', config]), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, stored, everything, held, connected } = shadowing(nats, influx);

const until = (hours) => ['--until', isoTime(at(hours))];

async function published(name) {
  const scenario = fullScenario(name, { hours: 2 });
  await json(['publish', scenario, '--nats', nats.url]);
  return scenario;
}

async function storeOf(file) {
  const [link, scenario] = [await Link.open(nats.url), loadScenario(file)];
  onTestFinished(() => link.close());
  return { link, store: await Store.open(link, scenario, await openStream(link, scenario)) };
}

test('a changed system is refused with the reason, while new prices and other series are taken over', {
  tags: 'slow',
}, async () => {
  const scenario = await published('changed');
  const first = summaryOf(await start(scenario, [...until(1), '--run', 'changed']).done);
  const variant = (change) => start(edited(scenario, change, 'variant.yaml'), ['--run', 'changed']).done;
  const refused = await variant(({ system, horizon }) => {
    system.thermal.push(unit('new'));
    system.cables[0].maxMw = 30;
    horizon.hours = 4;
  });
  expect(refused.status).toBe(2);
  for (const reason of [
    'horizon.hours was 3 and is 4',
    'cables.c.maxMw was 20 and is 30',
    'system.thermal was ["t"] and is ["t","new"]',
    'new run with --run',
  ])
    expect(refused.stderr).toContain(reason);

  const second = summaryOf(
    await variant((keys) => {
      keys.system.thermal[0].costPerMwh = 500;
      keys.load = { b: keys.load.b, a: keys.load.a };
      keys.live = {};
    }),
  );
  expect(second).toMatchObject({ steps: 24, fallbacks: 0, missingSamples: 0, spikes: 0 });
  expect(second.imbalanceMwh.live).toEqual(first.imbalanceMwh.live);
  const [load, dispatch, cost] = await Promise.all(
    ['load', 'dispatch', 'cost'].map((name) => stored('changed', name)),
  );
  expect(load.filter(({ mw, forecastMw }) => Math.abs(mw - forecastMw) > 6)).toEqual([]);
  expect(cost[23].operating).toBeCloseTo((500 * dispatch.findLast((row) => row.unit === 't').mw) / 12, 6);
});

test('a command without --run goes on with its run until that is done, and a new sink gets the past', {
  tags: 'slow',
}, async () => {
  const [scenario, out] = [await published('unnamed'), scratch()];
  const first = summaryOf(await start(scenario, until(1)).done);
  const second = summaryOf(await start(scenario, ['--out', out, '--bucket', 'second']).done);
  expect(second).toMatchObject({ run: first.run, steps: 24, violations: 0 });
  expect(readImbalance(out)).toHaveLength(24 * 7);
  expect(await influx.query('SELECT count(mw) FROM imbalance', { db: 'second' })).toMatchObject([
    { count: 24 * 7 },
  ]);
  const third = summaryOf(await start(scenario).done);
  expect([third.run === first.run, third.cost]).toEqual([false, second.cost]);

  const parts = (await held(`hydrotwin.unnamed.plan.${third.run.replace('.', '%2E')}`)).filter(
    ({ header }) => header.get('Hydrotwin-Time') === isoTime(at(1)),
  );
  expect(parts.map(({ header }) => header.get('Hydrotwin-Part'))).toEqual(['1/2', '2/2']);
  expect(JSON.parse(Buffer.concat(parts.map(({ data }) => data))).knots[0]).toBe(isoTime(at(1)));
});

test('a stored checkpoint of version 1 goes on as the run would have', async () => {
  const [scenario, fixture] = [await published('stored'), 'test/live/checkpoint-v1.json'];
  const { store } = await storeOf(scenario);
  const checkpoint = JSON.parse(readFileSync(fixture, 'utf8'));
  await store.put('run.old.checkpoint', checkpoint);
  const summary = summaryOf(await start(scenario, ['--run', 'old']).done);
  expect(summary).toMatchObject({ steps: 24, fallbacks: 0, missingSamples: 0, filledSamples: 1 });
  const { imbalanceMwh } = checkpoint.tally.energy;
  const added = (await stored('old')).filter(
    ({ area, schedule }) => area === 'a' && schedule === 'continuous',
  );
  expect(added.map(({ time }) => time)).toEqual([21, 22, 23].map((i) => isoTime(at(i / 12))));
  expect(summary.imbalanceMwh.continuous.a).toBeCloseTo(
    added.reduce((sum, { mwh }) => sum + mwh, imbalanceMwh.continuous.a),
    9,
  );
  expect((await stored('old', 'reservoir'))[0].volumeMm3).toBe(checkpoint.twin.volumesMm3[0]);

  // The rivals take up from the twin's stores and its cost so far, and the hour under way keeps its level.
  const booked = await stored('old', 'schedule');
  for (const name of ['steps60', 'steps15']) {
    const own = booked.filter(({ schedule }) => schedule === name);
    const { operating, future } = checkpoint.tally.costs;
    const cost = own.reduce((sum, row) => sum + row.operating + row.waterCost, operating + future);
    expect(summary.schedules[name]).toMatchObject({ cost: near(cost), fallbacks: 0, steps: 1 });
    expect(Math.abs(own[0].waterCost)).toBeLessThan(0.01 * Math.abs(future));
  }
  const hourly = (await stored('old')).filter(({ area, schedule }) => area === 'a' && schedule === 'steps60');
  const level = mean(checkpoint.twin.bases.steps60.loadMw[0]);
  expect(hourly.map(({ supplyMw }) => supplyMw)).toEqual(near([level, level, level]));
  expect(summary.warnings).toContainEqual(expect.stringMatching(/^steps60 did not run for 21 samples/));

  await store.put('run.future.checkpoint', { ...checkpoint, version: 99 });
  expect(await start(scenario, ['--run', 'future']).done).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/has version 99, and this release reads/),
  });
});

test('a stored checkpoint of version 2 goes on to the figures of a replay', { tags: 'slow' }, async () => {
  const scenario = await published('second');
  const { store } = await storeOf(scenario);
  const checkpoint = parseExact(readFileSync('test/live/checkpoint-v2.json', 'utf8'));
  expect(checkpoint.version).toBe(2);
  await store.put('run.earlier.checkpoint', checkpoint);
  const resumed = await json([
    'shadow',
    scenario,
    '--nats',
    nats.url,
    '--clock',
    'events',
    '--listen',
    'off',
    '--run',
    'earlier',
  ]);
  const replayed = await json(['replay', scenario]);
  expect(resumed).toMatchObject({ steps: 24, fallbacks: 0 });
  for (const [name, { totalCost }] of Object.entries(replayed.schedules))
    expect(resumed.schedules[name].totalCost).toBeCloseTo(totalCost, 2);
  expect(resumed.savings.steps60.searchTolerance).toBeGreaterThanOrEqual(0);
});

test('a bucket that InfluxDB lacks is an error with its cure, and the results wait for the next start', {
  tags: 'slow',
}, async () => {
  const scenario = await published('refused');
  await influx.query('CREATE DATABASE brief');
  const failure = async (bucket) => {
    const { status, stderr } = await start(scenario, ['--run', 'refused', '--bucket', bucket]).done;
    return [status, stderr.split('\n').at(-2)];
  };
  expect(await failure('brief/absent')).toEqual([
    1,
    expect.stringMatching(/not found.*create "brief\/absent"/),
  ]);
  await start(scenario, ['--run', 'refused']).done;
  await json(['replay', scenario, '--influx', influx.url, '--run', 'refused-files']);
  expect(await everything('refused')).toEqual(await everything('refused-files'));
});

test('a value in parts comes back whole, as the first in its bucket and when it replaces another', async () => {
  const { store } = await storeOf(liveScenario('parts'));
  for (const phase of [0, 1]) {
    const value = [-Infinity, ...Array.from({ length: 1000 }, (_, i) => Math.sin(i + phase / 2))];
    await store.put('key', value);
    expect((await store.get('key')).value).toEqual(value);
  }
});

test('the journal keeps a week and all that is undelivered, and nothing of older checkpoints', async () => {
  const { link, store } = await storeOf(liveScenario('weeks'));
  const [journal] = await Journal.open(link, store, 'r');
  const noise = (i) => Array.from({ length: i % 100 === 0 ? 1000 : 0 }, (_, k) => Math.sin(i + k));
  async function commit(count, delivered) {
    for (let i = 0; i < count; i++) {
      journal.trim(delivered);
      await journal.commit(
        { twin: {} },
        { results: { time: journal.end, noise: noise(journal.end) }, deadLetters: [] },
      );
    }
  }
  await commit(2200, 24);
  expect([await journal.results(23), (await journal.results(24)).time]).toEqual([undefined, 24]);
  await commit(1, Infinity);
  expect([journal.first, await journal.results(183), await journal.results(200)]).toEqual([
    184,
    undefined,
    { time: 200, noise: noise(200) },
  ]);
  const { state } = await connected((_, { streams }) => streams.info('KV_hydrotwin-weeks'));
  // Twenty of the results are large, and so is the last checkpoint. Up to eleven wait for the next purge.
  expect(state.messages).toBeLessThan(2018 + 22 * 8 + 11);
});
