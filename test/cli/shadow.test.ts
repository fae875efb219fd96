import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'nats';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { floorTo, HOUR, isoTime, SAMPLE, timesBetween } from '../../src/support/time.js';
import { cli, json, summaryOf } from '../support/cli.js';
import { readImbalance, scratch } from '../support/files.js';
import { plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';
import { freePort, startInflux, startNats } from '../support/servers.js';
import { liveScenario, sampleAt, shadowing } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));

const { start, stored, send, held } = shadowing(nats, influx);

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

const keyed = (rows) =>
  Object.fromEntries(
    rows.map(({ time, area, schedule, mw, structuralMw, forecastErrorMw }) => [
      `${time} ${area} ${schedule}`,
      [mw, structuralMw, forecastErrorMw],
    ]),
  );

test("publish then shadow puts replay's imbalances into InfluxDB, whatever the names hold", {
  tags: 'slow',
}, async () => {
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
    await start(scenario, ['--until', '2024-01-15T02:00', '--run', 'live 1.*', '--out', shadowOut]).done,
  );

  const computed = keyed(readImbalance(replayOut));
  expect(Object.keys(computed)).toHaveLength(24 * 2 * 3);
  expect(keyed(await stored('live 1.*'))).toEqual(computed);
  expect(keyed(await stored('files'))).toEqual(computed);
  expect((await stored('live 1.*'))[0]).toMatchObject({ scenario: name, time: '2024-01-15T00:00:00Z' });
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
  expect(await held('hydrotwin.my%20day%2E%2A.plan.live%201%2E%2A')).toHaveLength(24);
});

test('a shadow that starts first follows a paced publish, and stops at --until', {
  tags: 'slow',
}, async () => {
  const scenario = scenarioOf('paced');
  const shadow = start(scenario, ['--until', '2024-01-15T01:00', '--run', 'paced']);
  await shadow.listening();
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

test('on the wall clock, frames close without their samples, and a future sample is refused', {
  tags: 'slow',
}, async () => {
  const from = floorTo(Date.now(), SAMPLE) - HOUR;
  const scenario = liveScenario('wall', { start: isoTime(from) });
  const first = start(scenario, ['--clock', 'wall', '--lateness', 600, '--run', 'waiting']);
  await first.listening();
  await send(
    [...timesBetween(from - HOUR, from + 3 * SAMPLE), from + 2 * HOUR].map((time) => [
      'hydrotwin.wall.load.a',
      sampleAt(time),
    ]),
  );
  await first.logged(/too far ahead/);
  await expect.poll(() => stored('waiting')).toHaveLength(3 * 3);
  first.child.kill('SIGTERM');
  expect(summaryOf(await first.done)).toMatchObject({ steps: 3, missingSamples: 0, rejectedMessages: 1 });
  const second = start(scenario, ['--clock', 'wall', '--until', isoTime(from + 6 * SAMPLE)]);
  expect(summaryOf(await second.done)).toMatchObject({ steps: 6, missingSamples: 3, filledSamples: 3 });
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

test('a server that is absent, or has no JetStream, is named', { tags: 'slow' }, async () => {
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
