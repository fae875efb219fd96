/** @module-tag slow */
// Streams as they really arrive, on the real servers.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'nats';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { HISTORY } from '../../src/inputs/history.js';
import { healthOf } from '../../src/live/health.js';
import { readPlan } from '../../src/plan/plan-file.js';
import { loadScenario } from '../../src/scenario/load.js';
import { readAllSeries } from '../../src/streams/files/series.js';
import { fileEvents, readUpdates } from '../../src/streams/files/source.js';
import { encodeEvent } from '../../src/streams/nats/encode.js';
import { seededRandom } from '../../src/support/random.js';
import { ceilTo, HOUR, isoTime, MINUTE, SAMPLE, timesBetween } from '../../src/support/time.js';
import { json, summaryOf } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { at, START, unit } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { fullScenario, liveScenario, sampleAt, shadowing } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, send, held, stored, everything, connected } = shadowing(nats, influx);

const system = { areas: [{ id: 'a' }, { id: 'b' }], thermal: [unit('t'), unit('u', { area: 'b' })] };
const continuous = async (run, area) =>
  (await stored(run)).filter((row) => row.area === area && row.schedule === 'continuous');
const addStream = (name, subjects, keys = {}) =>
  connected((_, { streams }) => streams.add({ name, subjects, ...keys }));

test("shuffled, repeated, corrected and bad messages give a replay's results, and the twin writes only its own subjects", async () => {
  const file = fullScenario('rough', { span: [-3, 3] });
  await json(['replay', file, '--influx', influx.url, '--run', 'clean']);
  const [scenario, random] = [loadScenario(file), seededRandom(3)];
  const all = readAllSeries(scenario, START, at(3));
  const arrivals = [...fileEvents(all, readUpdates(scenario, all), START - HISTORY, at(3))].flatMap(
    (event) => {
      const delay = event.time + 9 * MINUTE * random();
      const wrong =
        event.type === 'sample' && !event.filled && random() < 0.2
          ? [{ delay: delay - 1, event: { ...event, value: 1 } }]
          : [];
      return [...wrong, { delay, event }, ...(random() < 0.2 ? [{ delay: delay + 4 * MINUTE, event }] : [])];
    },
  );
  const messages = arrivals
    .sort((a, b) => a.delay - b.delay)
    .map(({ event }) => encodeEvent(scenario, event));
  const bad = [
    ['hydrotwin.rough.load.a', '{"time":'],
    ['hydrotwin.rough.load.a', 'x'.repeat(900_000)],
    ['hydrotwin.rough.load.nowhere', sampleAt(at(1))],
    ...['a', 'b'].map((area) => [`hydrotwin.rough.load.${area}`, sampleAt(Date.parse('2099-01-01'))]),
    ['hydrotwin.rough.load.a', sampleAt(at(24 * 30))],
  ];
  await addStream('site-made', ['hydrotwin.rough.>']);
  await send(messages.toSpliced(-100, 0, ...bad));

  const [watcher, subjects] = [await connect({ servers: nats.url }), new Set()];
  onTestFinished(() => watcher.close());
  // What the server delivers to the twin passes here too, under its first subject.
  watcher.subscribe('>', {
    callback: (_, { subject, reply }) => reply?.startsWith('$JS.ACK') || subjects.add(subject),
  });
  await watcher.flush();
  const summary = summaryOf(await start(file, ['--run', 'rough']).done);
  await watcher.flush();
  expect(
    [...subjects].filter((subject) => !/^(\$JS\.|_INBOX\.|\$KV\.hydrotwin-rough\.)/.test(subject)).sort(),
  ).toEqual(['hydrotwin.rough.dead.rough', 'hydrotwin.rough.plan.rough']);

  expect(await everything('rough')).toEqual(await everything('clean'));
  expect(summary).toMatchObject({ rejectedMessages: 6, missingSamples: 0 });
  expect(Math.min(summary.correctedSamples, summary.ignoredSamples)).toBeGreaterThan(10);
  expect((await stored('rough', 'intake'))[0].rejected).toBeGreaterThan(0);
  const letters = (await held('hydrotwin.rough.dead.rough')).map((message) => message.json());
  expect(letters).toEqual(
    [/not JSON/, /too large/, /no such series/, /2099.*ahead/, /2099.*ahead/, /2024-02-14.*ahead/].map(
      (reason, i) => ({
        subject: bad[i][0],
        sequence: messages.length - 99 + i,
        reason: expect.stringMatching(reason),
        payload: bad[i][1].slice(0, 1024),
      }),
    ),
  );

  const plans = await held('hydrotwin.rough.plan.rough');
  const planFile = join(scratch(), 'plan.json');
  writeFileSync(planFile, plans[0].data);
  expect([plans.length, readPlan(planFile, scenario.system).knots[0]]).toEqual([36, START]);
});

test('an area that goes silent is filled and flagged, stalls nothing, and leaves the totals after an hour', async () => {
  const shadow = start(liveScenario('silent', { system }), ['--until', isoTime(at(3)), '--run', 'silent']);
  await shadow.listening();
  const feed = (from, to) =>
    send(
      timesBetween(at(from), at(to)).flatMap((time) => [
        ['hydrotwin.silent.load.a', sampleAt(time, 50 + (time - START) / SAMPLE / 10)],
        ...(time < at(1) ? [['hydrotwin.silent.load.b', sampleAt(time, 20)]] : []),
      ]),
    );
  await feed(-1, 2);
  await shadow.reaches(1.75);
  expect(await shadow.health()).toMatchObject({
    status: 'degraded',
    time: isoTime(at(1.75)),
    warnings: ['load.b has been silent for 45 minutes'],
  });
  await feed(2, 3);
  expect(summaryOf(await shadow.done)).toMatchObject({
    steps: 36,
    missingSamples: 24,
    filledSamples: 24,
    uncountedSamples: 12,
  });
  const twelve = (...values) => values.flatMap((value) => new Array(12).fill(value));
  expect((await continuous('silent', 'a')).map(({ filled }) => filled)).toEqual(twelve(false, false, false));
  expect(
    (await continuous('silent', 'b')).map(({ loadMw, filled, mwh }) => [loadMw, filled, mwh !== null]),
  ).toEqual(twelve([20, false, true], [20, true, true], [20, true, false]));
});

test('a frame waits for corrections if it is told to, and a sample after that changes no point', async () => {
  const scenario = liveScenario('patient', { stream: { latenessMinutes: 5, waitForCorrections: true } });
  const shadow = start(scenario, ['--until', isoTime(at(0.5)), '--run', 'patient']);
  const feed = (...samples) =>
    send(
      samples.map(([minute, value]) => [
        'hydrotwin.patient.load.a',
        sampleAt(START + minute * MINUTE, value),
      ]),
    );
  await shadow.listening();
  await feed([-5, 10], [0, 10], [5, 10], [10, 10]);
  await shadow.reaches(1 / 12);
  await feed([0, 11], [5, 12], [15, 10], [20, 10], [25, 10]);
  expect(summaryOf(await shadow.done)).toMatchObject({ correctedSamples: 1, ignoredSamples: 1 });
  expect((await continuous('patient', 'a')).map(({ loadMw }) => loadMw)).toEqual([10, 12, 10, 10, 10, 10]);
});

test("a site's subjects are read, whether a stream of its own holds them or none does", async () => {
  const nats = (subject) => ({ subject, timeField: 'ts', valueField: 'p', unit: 'kW' });
  const scenario = liveScenario('site', {
    system: {
      ...system,
      areas: [...system.areas, { id: 'c' }],
      thermal: [...system.thermal, unit('v', { area: 'c' })],
    },
    load: {
      a: { nats: nats('scada.north.p') },
      b: { nats: nats('scada.south.p') },
      c: { nats: nats('loose.p') },
    },
  });
  const feed = (subject, p) => send(timesBetween(at(-1), at(1)).map((ts) => [subject, { ts, p }]));
  await addStream('scada', ['scada.>']);
  await feed('scada.north.p', 11_000);
  await feed('scada.east.p', 99_000);
  const shadow = start(scenario, ['--until', isoTime(at(1)), '--run', 'site', '--lateness', 600]);
  await shadow.listening();
  await feed('scada.south.p', 12_000);
  await feed('loose.p', 13_000);
  expect(summaryOf(await shadow.done)).toMatchObject({ steps: 12, missingSamples: 0, rejectedMessages: 0 });
  expect((await stored('site', 'load')).slice(0, 3).map(({ area, mw }) => [area, mw])).toEqual([
    ['a', 11],
    ['b', 12],
    ['c', 13],
  ]);
  expect(await connected((_, { streams }) => streams.info('scada'))).toMatchObject({
    config: { subjects: ['scada.>'] },
    state: { messages: 72 },
  });
});

test("a site's work queue is left alone", async () => {
  await addStream('jobs', ['jobs.>'], { retention: 'workqueue' });
  const ended = await start(liveScenario('queue', { load: { a: { nats: { subject: 'jobs.p' } } } })).done;
  expect(ended).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/jobs.p lies in the work queue jobs/),
  });
});

test('no sample is skipped when somebody purges another subject', async () => {
  const shadow = start(liveScenario('purged'), ['--until', isoTime(at(1)), '--run', 'purged']);
  const feed = (from, to) =>
    send(timesBetween(at(from), at(to)).map((time) => ['hydrotwin.purged.load.a', sampleAt(time)]));
  await shadow.listening();
  await feed(-1, 0.5);
  await shadow.reaches(0.5);
  shadow.child.kill('SIGSTOP');
  await feed(0.5, 1);
  await send([1, 2].map((n) => ['hydrotwin.purged.plan.other', `${n}`]));
  await connected((_, { streams }) =>
    streams.purge('hydrotwin-purged', { filter: 'hydrotwin.purged.plan.other', keep: 1 }),
  );
  shadow.child.kill('SIGCONT');
  expect(summaryOf(await shadow.done)).toMatchObject({ steps: 12, missingSamples: 0 });
});

test('a stream that is deleted ends the run, and a new one is read from its first message', async () => {
  const [scenario, flags] = [liveScenario('anew'), ['--until', isoTime(at(1)), '--run', 'anew']];
  const feed = (from, to) =>
    send(timesBetween(at(from), at(to)).map((time) => ['hydrotwin.anew.load.a', sampleAt(time)]));
  const first = start(scenario, flags);
  await first.listening();
  await feed(0, 0.25);
  // Once the coming plan has gone out, the run only reads.
  await expect
    .poll(async () => (await held('hydrotwin.anew.plan.anew')).at(-1)?.json().knots[0])
    .toBe(isoTime(at(0.25)));
  await connected((_, { streams }) => streams.delete('hydrotwin-anew'));
  expect(await first.done).toMatchObject({ status: 1, stderr: expect.stringMatching(/stream not found/) });
  await addStream('hydrotwin-anew', ['hydrotwin.anew.>']);
  await feed(0.25, 1);
  expect(summaryOf(await start(scenario, flags).done)).toMatchObject({ steps: 12, missingSamples: 0 });
});

test('a twin that has fallen behind the wall clock is failing', () => {
  const status = { natsConnected: true, next: START, deadline: START + 15 * MINUTE, sinks: [], quality: [] };
  expect([25, 45].map((minutes) => healthOf(status, START + minutes * MINUTE).failures)).toEqual([
    [],
    ['the twin is 30 minutes behind'],
  ]);
});

test('a twin that makes no progress is not ok', () => {
  const status = { natsConnected: true, next: START, sinks: [], quality: [] };
  const after = (minutes, keys) => healthOf({ ...status, ...keys }, START + minutes * MINUTE);
  expect([after(0.1, { readingSince: START }).status, after(15, { movedAt: START }).status]).toEqual([
    'ok',
    'ok',
  ]);
  expect(after(1, { readingSince: START }).failures).toEqual(['NATS does not deliver the stream']);
  expect(after(20, { movedAt: START }).warnings).toEqual(['no frame has closed for 20 minutes']);
});

test('a series without history, and one that never comes, are told of at once', async () => {
  const shadow = start(liveScenario('lacking', { system }), ['--run', 'lacking', '--lateness', 0]);
  await shadow.listening();
  await send(timesBetween(at(0), at(0.25)).map((time) => ['hydrotwin.lacking.load.a', sampleAt(time)]));
  await shadow.reaches(2 / 12);
  await shadow.logged(/"series":"load.a".*has no history/);
  await shadow.logged(/"subject":"hydrotwin.lacking.load.b".*has never come/);
  expect(await shadow.health()).toMatchObject({ status: 'degraded', warnings: ['load.b has never come'] });
  await expect
    .poll(async () => (await stored('lacking', 'quality')).filter(({ series }) => series === 'load.b'))
    .toMatchObject([5, 10].map((ageMinutes) => ({ ageMinutes, never: 1 })));

  const present = start(liveScenario('present', { start: isoTime(ceilTo(Date.now(), HOUR)) }), [
    '--clock',
    'wall',
  ]);
  await present.logged(/"series":"load.a".*has no history/);
});

test('/healthz and /metrics tell of the run, on loopback', async () => {
  const shadow = start(liveScenario('watched "x"'), ['--listen', 'auto', '--run', 'w']);
  const beside = start(liveScenario('beside'), ['--listen', 'auto']);
  await shadow.listening();
  await send(
    [...timesBetween(at(-1), at(0.5)).map((time) => sampleAt(time)), 'junk'].map((payload) => [
      'hydrotwin.watched%20"x".load.a',
      payload,
    ]),
  );
  await shadow.reaches(0.5);
  await shadow.logged(/rejected a message/);
  expect(await shadow.health()).toEqual({
    status: 'ok',
    scenario: 'watched "x"',
    run: 'w',
    time: isoTime(at(0.5)),
    failures: [],
    warnings: [],
  });
  const metrics = await shadow.get('/metrics');
  const labels = 'scenario="watched \\"x\\"",run="w"';
  expect(metrics.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect((await metrics.text()).split('\n')).toEqual(
    expect.arrayContaining([
      `hydrotwin_steps_total{${labels}} 6`,
      `hydrotwin_intake_total{outcome="rejected",${labels}} 1`,
      `hydrotwin_nats_connected{${labels}} 1`,
    ]),
  );
  expect([(await shadow.get('/other')).status, (await beside.health()).scenario]).toEqual([404, 'beside']);
  const taken = await start(liveScenario('third'), ['--listen', new URL(metrics.url).port]).done;
  expect(taken).toMatchObject({ status: 1, stderr: expect.stringMatching(/--listen: cannot listen/) });
});
