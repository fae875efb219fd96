import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'nats';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { floorTo, HOUR, isoTime, SAMPLE, timesBetween } from '../../src/time.js';
import { cli, json, startCli, summaryOf } from '../support/cli.js';
import { readImbalance, scratch, writeFiles } from '../support/files.js';
import { at, plant, START, unit, waterWorth, writeScenario } from '../support/scenarios.js';
import { freePort, startInflux, startNats } from '../support/servers.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));

function scenarioOf(name, area = 'a', keys = {}) {
  const system = {
    thermal: [unit('t', { area, minMw: 5 })],
    hydro: [plant('p', { area: 'b', maxMm3: 0.3, initialMm3: 0.2 })],
    cables: [{ id: 'c', from: 'b', to: area, maxMw: 20 }],
    cuts: waterWorth({ p: 20 }),
  };
  const load = {
    [area]: (h) => (h > 0.5 && h < 0.58 ? '' : 60 + 20 * Math.sin(h / 2) + Math.sin(50 * h)),
    b: (h) => 30 + 5 * Math.cos(3 * h),
  };
  return writeScenario({
    name,
    system,
    load,
    inflow: { p: (h) => 40 + 10 * Math.sin(h) },
    forecast: 'learned',
    hours: 2,
    span: [-50, 3],
    horizon: { hours: 24 },
    ...keys,
  });
}

/** A scenario with no files, as a live user has it. */
function liveScenario(name, start) {
  const scenario = {
    version: 1,
    name,
    start: isoTime(start),
    horizon: { hours: 2 },
    system: { areas: [{ id: 'a' }], thermal: [unit('t')] },
  };
  return join(writeFiles({ 's.yaml': scenario }), 's.yaml');
}

function startShadow(scenario, ...flags) {
  const run = startCli(['shadow', scenario, '--nats', nats.url, '--influx', influx.url, '--json', ...flags]);
  onTestFinished(() => run.child.kill('SIGKILL'));
  return run;
}

const listening = ({ output }) => expect.poll(() => output.stderr).toMatch(/shadowing/);
const stored = (run) =>
  influx.query('SELECT * FROM imbalance WHERE run = $run', { params: JSON.stringify({ run }) });
const keyed = (rows) =>
  Object.fromEntries(
    rows.map(({ time, area, schedule, mw, structuralMw, forecastErrorMw }) => [
      `${time} ${area} ${schedule}`,
      [mw, structuralMw, forecastErrorMw],
    ]),
  );
const sampleAt = (time, value = 10) => JSON.stringify({ time: isoTime(time), value });

async function send(subject, payloads) {
  const connection = await connect({ servers: nats.url });
  for (const payload of payloads) await connection.jetstream().publish(subject, payload);
  await connection.close();
}

test("publish then shadow puts replay's imbalances into InfluxDB, whatever the names hold", async () => {
  const [name, area] = ['my day.*', 'N.Y.C. >, ø="x"'];
  const [scenario, replayOut, shadowOut] = [scenarioOf(name, area), scratch(), scratch()];
  const replayed = await json([
    'replay',
    scenario,
    '--out',
    replayOut,
    '--influx',
    influx.url,
    '--run',
    'files',
  ]);
  expect((await json(['publish', scenario, '--nats', nats.url])).messages).toBe(3 * 52 * 12);
  const shadowed = summaryOf(
    await startShadow(
      scenario,
      '--clock',
      'events',
      '--until',
      '2024-01-15T02:00',
      '--run',
      'live',
      '--out',
      shadowOut,
    ).done,
  );

  const computed = keyed(readImbalance(replayOut));
  expect(Object.keys(computed)).toHaveLength(24 * 2 * 3);
  expect(keyed(await stored('live'))).toEqual(computed);
  expect(keyed(await stored('files'))).toEqual(computed);
  expect((await stored('live'))[0]).toMatchObject({ scenario: name, time: '2024-01-15T00:00:00Z' });
  expect(shadowed).toMatchObject({
    steps: 24,
    fallbacks: 0,
    filledSamples: 1,
    cost: replayed.cost,
    imbalanceMwh: replayed.imbalanceMwh,
  });
  expect(readFileSync(join(shadowOut, 'dispatch.json'), 'utf8')).toBe(
    readFileSync(join(replayOut, 'dispatch.json'), 'utf8'),
  );
});

test('a shadow that starts first follows a paced publish, and stops at --until', async () => {
  const scenario = scenarioOf('paced');
  const shadow = startShadow(scenario, '--clock', 'events', '--until', '2024-01-15T01:00', '--run', 'paced');
  await listening(shadow);
  await json(['publish', scenario, '--nats', nats.url, '--speed', 3600]);
  expect(summaryOf(await shadow.done)).toMatchObject({ steps: 12, missingSamples: 0, ignoredSamples: 0 });
  const out = scratch();
  await json(['replay', scenario, '--out', out]);
  expect(keyed(await stored('paced'))).toEqual(keyed(readImbalance(out).slice(0, 12 * 6)));
});

test('publish uses the subjects and payload of the contract', async () => {
  const { stream } = await json(['publish', scenarioOf('wire'), '--nats', nats.url]);
  const connection = await connect({ servers: nats.url });
  onTestFinished(() => connection.close());
  const { streams } = await connection.jetstreamManager();
  for (const subject of ['hydrotwin.wire.load.b', 'hydrotwin.wire.inflow.p']) {
    expect((await streams.getMessage(stream, { last_by_subj: subject })).json()).toEqual({
      time: '2024-01-15T01:55:00Z',
      value: expect.any(Number),
    });
  }
});

test('bad, repeated and missing samples are counted, and none is scored', async () => {
  const shadow = startShadow(
    liveScenario('rough', START),
    '--clock',
    'events',
    '--until',
    isoTime(at(1)),
    '--run',
    'rough',
  );
  await listening(shadow);
  const good = timesBetween(at(-0.5), at(1.5))
    .filter((time) => time !== at(0.5))
    .map((time) => sampleAt(time));
  const bad = [
    'not json',
    '{"time":"2024-01-15T00:30:00Z","value":"10"}',
    '{"time":"2024-01-15 00:30","value":1}',
    sampleAt(at(0.5), 1e30),
  ];
  await send('hydrotwin.rough.load.nowhere', [sampleAt(START)]);
  await send('hydrotwin.rough.load.a', [
    ...good.slice(0, 8),
    ...bad,
    sampleAt(START, 99),
    sampleAt(Date.parse('2099-01-01')),
    ...good.slice(8),
  ]);
  const ended = await shadow.done;
  expect(summaryOf(ended)).toMatchObject({
    steps: 12,
    rejectedMessages: 5,
    ignoredSamples: 1,
    missingSamples: 1,
  });
  expect(ended.stderr).toMatch(/value must be a number/);
  expect((await stored('rough')).map((row) => row.loadMw)).toEqual(new Array(11 * 3).fill(10));
});

test('nothing is lost while NATS and InfluxDB restart', async () => {
  const shadow = startShadow(
    liveScenario('restart', START),
    '--clock',
    'events',
    '--until',
    isoTime(at(1)),
    '--run',
    'restart',
  );
  await listening(shadow);
  const samples = timesBetween(at(-0.5), at(1)).map((time) => sampleAt(time));
  await send('hydrotwin.restart.load.a', samples.slice(0, 10));
  await expect.poll(() => stored('restart')).toHaveLength(4 * 3);
  await Promise.all([nats.stop(), influx.stop()]);
  await nats.start();
  await send('hydrotwin.restart.load.a', samples.slice(10));
  await expect.poll(() => shadow.output.stderr).toMatch(/not taking writes/);
  await influx.start();
  expect(summaryOf(await shadow.done)).toMatchObject({ steps: 12, missingSamples: 0, ignoredSamples: 0 });
  expect(await stored('restart')).toHaveLength(12 * 3);
});

test('on the wall clock, frames close without their samples, and SIGTERM is a clean end', async () => {
  const start = floorTo(Date.now(), SAMPLE) - HOUR;
  const scenario = liveScenario('wall', start);
  const first = startShadow(scenario, '--lateness', 600, '--run', 'waiting');
  await listening(first);
  await send(
    'hydrotwin.wall.load.a',
    timesBetween(start - HOUR, start + 3 * SAMPLE).map((time) => sampleAt(time)),
  );
  await expect.poll(() => stored('waiting')).toHaveLength(3 * 3);
  first.child.kill('SIGTERM');
  expect(summaryOf(await first.done)).toMatchObject({ steps: 3, missingSamples: 0 });
  expect(summaryOf(await startShadow(scenario, '--until', isoTime(start + 6 * SAMPLE)).done)).toMatchObject({
    steps: 6,
    missingSamples: 3,
  });
});

test('shadow refuses a perfect forecast', async () => {
  const ended = await cli([
    'shadow',
    scenarioOf('perfect', 'a', { forecast: 'perfect' }),
    '--nats',
    nats.url,
  ]);
  expect(ended).toMatchObject({ status: 2, stderr: expect.stringMatching(/forecast: .*use learned/) });
});

test('a server that is absent, or has no JetStream, is named', async () => {
  const [scenario, closed, plain] = [
    scenarioOf('absent'),
    `127.0.0.1:${await freePort()}`,
    await startNats([]),
  ];
  onTestFinished(() => plain.stop());
  const failure = (message) => ({ status: 1, stderr: expect.stringMatching(message) });
  expect(await cli(['publish', scenario, '--nats', closed])).toMatchObject(
    failure(/NATS at .* cannot be reached/),
  );
  expect(await cli(['publish', scenario, '--nats', plain.url])).toMatchObject(failure(/is JetStream on/));
  expect(await cli(['replay', scenario, '--influx', closed])).toMatchObject(
    failure(/InfluxDB at .* cannot be reached/),
  );
});

test('secrets come from the environment, and are never shown', async () => {
  const [scenario, guarded] = [scenarioOf('secret'), await startNats(['-js', '--auth', 'sesame'])];
  onTestFinished(() => guarded.stop());
  const runs = [
    await cli(['publish', scenario, '--nats', guarded.url], { NATS_TOKEN: 'sesame' }),
    await cli(['publish', scenario, '--nats', guarded.url], { NATS_TOKEN: 'sesame2' }),
    await cli(['publish', scenario, '--nats', guarded.url.replace('//', '//me:sesame@')]),
  ];
  expect(runs.map(({ status }) => status)).toEqual([0, 1, 2]);
  expect(JSON.stringify(runs)).not.toMatch(/sesame/);
});
