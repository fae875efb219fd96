/** @module-tag slow */
// Nothing moves the twin ahead of the wall clock, and a run that stands there can be taken back.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { Store } from '../../src/live/store.js';
import { loadScenario } from '../../src/scenario/load.js';
import { Link } from '../../src/streams/nats/connection.js';
import { floorTo, HOUR, isoTime, SAMPLE, SECOND, timesBetween } from '../../src/support/time.js';
import { summaryOf } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { plant, unit, waterWorth } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { liveScenario, sampleAt, shadowing, townLoad } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, send, held, stored, connected } = shadowing(nats, influx);

const WALL = ['--clock', 'wall'];
const addStream = (name) =>
  connected((_, { streams }) => streams.add({ name, subjects: [`hydrotwin.${name}.>`] }));
const knotsOf = async (name) =>
  (await held(`hydrotwin.${name}.plan.${name}`)).map(({ header }) =>
    Date.parse(header.get('Hydrotwin-Time')),
  );

test('no frame closes before its end, whatever has come for it', async () => {
  const now = floorTo(Date.now(), SAMPLE);
  const from = now - 3 * SAMPLE;
  await addStream('list');
  await send(
    [
      { time: isoTime(from - HOUR), stepMinutes: 60, values: new Array(24).fill(30) },
      // These are within what a wrong clock explains, and so are kept.
      ...timesBetween(now, now + 5 * SAMPLE).map((time) => sampleAt(time, 31)),
    ].map((payload) => ['hydrotwin.list.load.a', payload]),
  );
  const shadow = start(liveScenario('list', { start: isoTime(from) }), [
    ...WALL,
    '--run',
    'list',
    '--lateness',
    0,
  ]);
  await expect.poll(async () => (await knotsOf('list')).at(-1)).toBeGreaterThanOrEqual(now);
  await send([['hydrotwin.list.load.a', 'the last message']]);
  await shadow.logged(/not JSON/);
  const health = await shadow.health();
  expect([health.status, Date.parse(health.time) <= Date.now()]).toEqual(['ok', true]);
  expect((await held('hydrotwin.list.dead.list'))[0].json().reason).toMatch(
    /values from .* on lie too far ahead/,
  );
  await expect
    .poll(async () => (await stored('list', 'load')).slice(0, 3).map(({ mw }) => mw))
    .toEqual([30, 30, 30]);
});

/** A run that went ahead of the clock half an hour ago, as the first release let it. The event clock stands in for that. */
async function ranAhead(name) {
  const now = floorTo(Date.now(), SAMPLE);
  const [from, wentAhead, to] = [now - HOUR, now - 6 * SAMPLE, now + 8 * SAMPLE];
  const system = {
    areas: [{ id: 'a' }],
    thermal: [unit('t')],
    hydro: [plant('p', { maxMw: 30 })],
    batteries: [{ id: 'cell', area: 'a', maxMw: 5, maxMwh: 10, initialMwh: 5 }],
    cuts: waterWorth({ p: 20 }),
  };
  const scenario = liveScenario(name, { start: isoTime(from), system, schedules: { steps60: false } });
  const out = scratch();
  const feed = (first, last, extra) =>
    send(
      timesBetween(first, last).map((time) => [
        `hydrotwin.${name}.load.a`,
        sampleAt(time, townLoad((time - from) / HOUR) + extra),
      ]),
    );
  await addStream(name);
  await feed(from - HOUR, wentAhead, 0);
  const flags = ['--run', name, '--out', out];
  const truth = summaryOf(await start(scenario, [...flags, '--until', isoTime(wentAhead)]).done);
  const files = () => ['imbalance.csv', 'dispatch.csv'].map((file) => readFileSync(join(out, file), 'utf8'));
  const trueFiles = files();
  await feed(wentAhead, to, 3);
  summaryOf(await start(scenario, [...flags, '--until', isoTime(to)]).done);

  const link = await Link.open(nats.url);
  onTestFinished(() => link.close());
  const store = await Store.open(link, loadScenario(scenario), name);
  for (const [i, time] of timesBetween(from, to).entries()) {
    const key = `run.${name}.results.${i}`;
    const lagSeconds = time < wentAhead ? 1 : (wentAhead + SECOND - time - SAMPLE) / SECOND;
    await store.put(key, { ...(await store.get(key)).value, lagSeconds });
  }
  return { scenario, flags: [...flags, ...WALL], now, wentAhead, truth, files, trueFiles, feed, store };
}

/** The figures of a summary that are sums or stores, to six decimals. */
function sums({ steps, cost, imbalanceMwh, schedules, reserveNeededMw }) {
  const costs = Object.values(schedules).map(({ totalCost, storageCost }) => [totalCost, storageCost]);
  return JSON.stringify(
    { steps, cost, imbalanceMwh, costs, areas: Object.keys(reserveNeededMw) },
    (_, value) => (typeof value === 'number' ? Math.round(value * 1e6) / 1e6 : value),
  );
}

test('a run that is ahead says so, and --rewind takes it back with the totals, files and points of its true past', async () => {
  const { scenario, flags, now, wentAhead, truth, files, trueFiles, feed } = await ranAhead('ahead');
  const stuck = start(scenario, flags);
  await stuck.listening();
  expect(await stuck.health()).toMatchObject({
    status: 'failing',
    failures: [expect.stringMatching(/minutes ahead of the clock.*--rewind/)],
  });
  stuck.child.kill('SIGKILL');
  await stuck.done;

  const back = summaryOf(await start(scenario, [...flags, '--rewind', '--until', isoTime(wentAhead)]).done);
  expect([sums(back), files()]).toEqual([sums(truth), trueFiles]);
  expect((await stored('ahead', 'load')).at(-1).time).toBe(isoTime(wentAhead - SAMPLE));
  expect(Math.max(...(await knotsOf('ahead')))).toBe(wentAhead - SAMPLE);

  // The real samples came while the run was ahead. To leave the flag on does no harm.
  await feed(wentAhead, now, 0);
  const resumed = summaryOf(await start(scenario, [...flags, '--rewind', '--until', isoTime(now)]).done);
  expect(resumed).toMatchObject({ steps: 12, fallbacks: 0, missingSamples: 0, correctionMm3: 0 });
  const load = await stored('ahead', 'load');
  expect(load.map(({ mw }) => mw)).toEqual(load.map((_, i) => expect.closeTo(townLoad(i / 12), 6)));
  expect([load.length, files()[0].trim().split('\n').length]).toEqual([12, 1 + 12 * 2]);
});

test('a run whose true past is no longer kept goes back to the present, with new totals', async () => {
  const { scenario, flags, store } = await ranAhead('lost');
  for (let i = 0; i < 9; i++) await store.remove(`run.lost.results.${i}`);
  const shadow = start(scenario, [...flags, '--rewind']);
  await shadow.logged(/its totals begin anew/);
  await shadow.listening();
  const { failures, time } = await shadow.health();
  expect([failures, Date.parse(time) <= Date.now()]).toEqual([[], true]);
  await expect.poll(async () => (await knotsOf('lost')).at(-1)).toBeGreaterThanOrEqual(Date.parse(time));
  shadow.child.kill('SIGTERM');
  expect(summaryOf(await shadow.done).steps).toBeLessThan(2);
});
