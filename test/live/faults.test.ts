/** @module-tag slow */
// Each fault ends with InfluxDB holding exactly what an undisturbed replay gives.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, test } from 'vitest';
import { seededRandom } from '../../src/support/random.js';
import { isoTime } from '../../src/support/time.js';
import { summaryOf } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { ALONE, at, plant, unit, waterWorth } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { edited, fullScenario, shadowing } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, everything, stored, held, connected, replayed, publish } = shadowing(nats, influx);

const totals = ({
  schedules,
  savings,
  steps,
  fallbacks,
  cost,
  imbalanceMwh,
  shortfallMwh,
  filledSamples,
  correctionMm3,
}) => ({
  schedules,
  savings,
  steps,
  fallbacks,
  cost,
  imbalanceMwh,
  shortfallMwh,
  filledSamples,
  correctionMm3,
});
const solversOf = ({ child }) =>
  readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').trim().split(' ').map(Number);

test('kill -9 at arbitrary moments, and the same command again', async () => {
  const { scenario, out, summary, points } = await replayed('killed', { hours: 8 });
  expect(Object.keys(points)).toEqual([
    'balancing',
    'cable',
    'cost',
    'dispatch',
    'imbalance',
    'load',
    'plan',
    'price',
    'quality',
    'reservoir',
    'schedule',
    'step',
    'unit',
    'water',
    'waterValue',
  ]);
  await publish(scenario);
  const [folder, random] = [scratch(), seededRandom(7)];
  const resumedAt = new Set();
  for (const hours of [0, 0.1, 1, 0, 2, 3, 4, 5, 6]) {
    const shadow = start(scenario, ['--out', folder]);
    // Some die while they start.
    if (hours > 0) await shadow.reaches(hours);
    await sleep((hours > 0 ? 60 : 1200) * random());
    shadow.child.kill('SIGKILL');
    resumedAt.add(/"from":"(.*?)"/.exec((await shadow.done).stderr)?.[1]);
  }
  const shadowed = summaryOf(await start(scenario, ['--out', folder]).done);
  expect(resumedAt.size).toBeGreaterThan(4);
  expect(await everything(shadowed.run)).toEqual(points);
  expect(totals(shadowed)).toEqual(totals(summary));
  for (const file of [
    'imbalance.csv',
    'dispatch.csv',
    'dispatch.json',
    'dispatch-steps60.json',
    'dispatch-steps15.json',
  ])
    expect(readFileSync(join(folder, file), 'utf8')).toBe(readFileSync(join(out, file), 'utf8'));
  const plans = await held('hydrotwin.killed.plan.*');
  expect(new Set(plans.map((message) => message.json().knots[0])).size).toBe(96);
});

test('a restart in the middle of a ramp and of a settlement period', async () => {
  const system = {
    thermal: [unit('t', { minMw: 5, rampUpMwPerMin: 0.5, rampDownMwPerMin: 0.5 })],
    hydro: [plant('p', { area: 'b', maxMm3: 3, initialMm3: 2, dischargeRampM3sPerMin: 1 })],
    cables: [{ id: 'c', from: 'b', to: 'a', maxMw: 20, rampMwPerMin: 1 }],
    batteries: [{ id: 'cell', area: 'a', maxMw: 5, maxMwh: 10, initialMwh: 5 }],
    cuts: waterWorth({ p: 20 }),
  };
  const { scenario, out, summary, points } = await replayed('ramping', {
    system,
    schedules: { steps15: { rampMinutes: { cables: 15, hydro: 10 } } },
    balancing: { upPerMwh: 30, downPerMwh: 20, settlementMinutes: 15 },
  });
  expect(summary.deliveryMwh.steps60.a).toBeGreaterThan(0.1);
  await publish(scenario);
  const folder = scratch();
  for (const minutes of [55, 125])
    await start(scenario, ['--out', folder, '--run', 'ramping', '--until', isoTime(at(minutes / 60))]).done;
  const shadowed = summaryOf(await start(scenario, ['--out', folder, '--run', 'ramping']).done);
  expect(await everything('ramping')).toEqual(points);
  expect(totals(shadowed)).toEqual(totals(summary));
  expect(readFileSync(join(folder, 'dispatch.csv'), 'utf8')).toBe(
    readFileSync(join(out, 'dispatch.csv'), 'utf8'),
  );
});

test("NATS killed in mid-run, and away for longer than the client's default patience of 20 s", async () => {
  const { scenario, points } = await replayed('outage');
  await publish(scenario, 2);
  const shadow = start(scenario, ['--run', 'outage']);
  await shadow.reaches(0.25);
  await nats.stop('SIGKILL');
  await expect.poll(shadow.health).toMatchObject({ status: 'failing', failures: ['NATS is away'] });
  await sleep(25_000);
  await nats.start();
  await shadow.reaches(2);
  await nats.stop();
  await nats.start();
  await publish(scenario);
  expect(summaryOf(await shadow.done)).toMatchObject({ steps: 36, missingSamples: 0 });
  expect(await everything('outage')).toEqual(points);
});

test('InfluxDB down at the start and for hours, across a kill and a SIGTERM', async () => {
  const { scenario, points } = await replayed('dark', { hours: 6 });
  await publish(scenario, 2);
  await influx.stop();
  const first = start(scenario, ['--run', 'dark']);
  await first.reaches(2);
  const response = await first.get('/healthz');
  expect([response.status, (await response.json()).failures]).toEqual([
    503,
    [expect.stringMatching(/^influx: .*cannot be reached.*; 24 frames wait$/)],
  ]);
  first.child.kill('SIGKILL');
  await first.done;

  await publish(scenario, 4);
  const second = start(scenario, ['--run', 'dark']);
  await second.reaches(4);
  second.child.kill('SIGTERM');
  expect(summaryOf(await second.done)).toMatchObject({ steps: 48, undeliveredFrames: 48 });

  await publish(scenario);
  const third = start(scenario, ['--run', 'dark']);
  await third.reaches(6);
  expect(third.child.exitCode).toBe(null);
  await influx.start();
  expect(summaryOf(await third.done)).toMatchObject({ steps: 72, undeliveredFrames: 0 });
  expect(await everything('dark')).toEqual(points);
});

test('a backlog of four days stays in the stream until it is needed, and is acknowledged once it is safe', {
  tags: 'long',
}, async () => {
  const { scenario, points } = await replayed('backlog', { hours: 96, replanMinutes: 60 });
  const { stream, messages } = await publish(scenario);
  const shadow = start(scenario, ['--run', 'backlog']);
  const consumer = () => connected(async (_, { consumers }) => (await consumers.list(stream).next())[0]);
  const waiting = [];
  for (const hours of [1, 24, 48]) {
    await shadow.reaches(hours);
    waiting.push(
      Number(/^hydrotwin_waiting_values\S* (\d+)$/m.exec(await (await shadow.get('/metrics')).text())[1]),
    );
    if (hours === 1) expect((await consumer()).delivered.stream_seq).toBeLessThan(messages);
  }
  // A day of four series, and a batch.
  expect(Math.max(...waiting)).toBeLessThan(4 * 288 + 400);
  expect(summaryOf(await shadow.done)).toMatchObject({ steps: 96, missingSamples: 0 });
  expect(await everything('backlog')).toEqual(points);
  expect((await consumer()).ack_floor.stream_seq).toBeGreaterThanOrEqual(messages);
  // The stream keeps the last day's plans.
  expect((await held('hydrotwin.backlog.plan.backlog')).map((message) => message.json().knots[0])).toEqual(
    Array.from({ length: 25 }, (_, i) => isoTime(at(71 + i))),
  );
});

test('a second instance is refused, and one that replaces a frozen first is not disturbed when that wakes', async () => {
  const { scenario, points } = await replayed('twice');
  await publish(scenario, 1);
  const first = start(scenario, ['--run', 'twice']);
  await first.reaches(1);
  expect(await start(scenario, ['--run', 'twice']).done).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`already being shadowed by process ${first.child.pid}`),
  });
  await publish(scenario, 2);
  await first.reaches(1.25);
  first.child.kill('SIGSTOP');
  const second = start(scenario, ['--run', 'twice']);
  await second.reaches(2);
  first.child.kill('SIGCONT');
  await publish(scenario);
  expect(await first.done).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/has taken over the run/),
  });
  expect(summaryOf(await second.done).steps).toBe(36);
  expect(await everything('twice')).toEqual(points);
});

test('SIGTERM to the whole process group flushes, and the run goes on later', async () => {
  const { scenario, points } = await replayed('stopped', { hours: 8 });
  await publish(scenario);
  const first = start(scenario, ['--run', 'stopped']);
  await first.reaches(0.25);
  execFileSync('kill', ['-TERM', ...solversOf(first).map(String), `${first.child.pid}`]);
  const { steps, fallbacks } = summaryOf(await first.done);
  expect([steps < 96, fallbacks]).toEqual([true, 0]);
  expect(await stored('stopped', 'step')).toHaveLength(steps);
  expect(summaryOf(await start(scenario, ['--run', 'stopped']).done).steps).toBe(96);
  expect(await everything('stopped')).toEqual(points);
});

test('a solver that hangs, and one that crashes, each cost one plan', async () => {
  const scenario = edited(fullScenario('solver', { schedules: ALONE }), (keys) =>
    Object.assign(keys, { volume: {} }),
  );
  // The plan for the frame that is awaited has gone out by then, so the next is the one that is lost.
  const planned = (hours) =>
    expect
      .poll(() => held('hydrotwin.solver.plan.solver').then((all) => all.at(-1)?.json().knots[0]))
      .toBe(isoTime(at(hours)));
  await publish(scenario, 1);
  const shadow = start(scenario, ['--run', 'solver', '--time-limit', 3]);
  await planned(1);
  process.kill(solversOf(shadow)[0], 'SIGSTOP');
  await publish(scenario, 2);
  await planned(2);
  const [second] = solversOf(shadow);
  process.kill(second, 'SIGSTOP');
  await publish(scenario);
  await sleep(1000);
  process.kill(second, 'SIGKILL');
  expect(summaryOf(await shadow.done)).toMatchObject({ steps: 36, fallbacks: 2 });
  expect((await stored('solver', 'step')).filter(({ fallback }) => fallback)).toMatchObject([
    { time: isoTime(at(13 / 12)), timedOut: 1, reason: expect.stringMatching(/overran its 3 s/) },
    { time: isoTime(at(25 / 12)), reason: expect.stringMatching(/ended \(SIGKILL\)/) },
  ]);
  expect(await stored('solver', 'dispatch')).toHaveLength(2 * 36);
});
