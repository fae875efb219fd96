/** @module-tag slow */
// What a run on the real servers makes of a frozen meter, and of a scenario that is edited between starts.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { total } from '../../src/support/numbers.js';
import { isoTime } from '../../src/support/time.js';
import { json, summaryOf } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { near } from '../support/in-process.js';
import { at, unit, waterWorth, writeScenario } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { edited, fullScenario, shadowing, townLoad } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, publish, stored, everything } = shadowing(nats, influx);

const until = (hours) => ['--until', isoTime(at(hours))];

test('a frozen load is degraded until it moves, and is scored as in a replay, across a restart', async () => {
  const scenario = writeScenario({
    name: 'frozen',
    system: { thermal: [unit('t')] },
    load: { a: (h) => (h >= 0.5 && h < 2 ? 61 : townLoad(h)) },
    forecast: 'learned',
    hours: 3,
    span: [-26, 3],
    horizon: { hours: 2 },
  });
  const out = scratch();
  const replayed = await json(['replay', scenario, '--influx', influx.url, '--run', 'files', '--out', out]);
  expect(readFileSync(join(out, 'report.html'), 'utf8')).toMatch(/Stood at one value[\s\S]*load\.a/);

  await publish(scenario, 1.5);
  // This ends while the value has been held, but is not yet found frozen.
  summaryOf(await start(scenario, ['--run', 'stream', ...until(2 / 3)]).done);
  const running = start(scenario, ['--run', 'stream']);
  await running.reaches(1.5);
  expect(await running.health()).toMatchObject({
    status: 'degraded',
    warnings: ['load.a has been frozen at one value for 60 minutes'],
  });
  await publish(scenario, 2.5);
  await running.reaches(2.5);
  expect((await running.health()).status).toBe('ok');
  await publish(scenario);
  const { frozen, frozenSamples, imbalanceMwh, schedules } = replayed;
  expect(summaryOf(await running.done)).toMatchObject({ frozen, frozenSamples, imbalanceMwh });
  expect([frozenSamples, schedules.continuous.fallbacks]).toEqual([15, 0]);
  expect(await everything('stream')).toEqual(await everything('files'));
  expect((await stored('stream', 'quality'))[23]).toMatchObject({ frozenMinutes: 90, filled: 1, missing: 0 });
});

test('a rival that is left out for one start keeps its totals, and counts as the main schedule meanwhile', async () => {
  const scenario = fullScenario('rested', { balancing: { upPerMwh: 30, downPerMwh: 30 } });
  await publish(scenario);
  const run = async (file, hours) => summaryOf(await start(file, ['--run', 'rested', ...until(hours)]).done);
  const variant = (steps60) =>
    edited(scenario, (keys) => Object.assign(keys, { schedules: { steps60 } }), 'variant.yaml');
  const first = await run(scenario, 1);
  const without = await run(variant(false), 2);
  expect(JSON.stringify(without)).not.toContain('steps60');
  const reshaped = await start(variant({ rampMinutes: 10 }), ['--run', 'rested']).done;
  expect(reshaped).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('rampMinutes was 0 and is 10'),
  });

  // No frame is left before this time, so the summary is that of the moment of its return.
  const back = await run(scenario, 2);
  expect(Math.abs(first.savings.steps60.net)).toBeGreaterThan(10);
  expect(back.savings.steps60).toMatchObject({
    net: near(first.savings.steps60.net),
    imbalanceMwh: near(first.savings.steps60.imbalanceMwh),
  });
  const last = await run(scenario, 3);
  const booked = (await stored('rested', 'schedule')).filter(({ schedule }) => schedule === 'steps60');
  expect(booked).toHaveLength(24);
  expect(last.savings.steps60.net).toEqual(near(total(booked.map(({ netSaving }) => netSaving))));
  // New cuts and a measured volume came while it was out. The water that it has used more or less counts at the new value.
  const units = await stored('rested', 'unit');
  const mwh = (schedule) =>
    total(
      units
        .filter(
          (row) =>
            row.schedule === schedule && row.unit === 'p' && booked.some(({ time }) => time === row.time),
        )
        .map(({ deliveredMw }) => deliveredMw / 12),
    );
  const mains = (await stored('rested', 'schedule')).filter(
    ({ schedule, time }) => schedule === 'continuous' && booked.some((row) => row.time === time),
  );
  const [theirs, ours] = [booked, mains].map((rows) => total(rows.map(({ waterCost }) => waterCost)));
  expect(theirs - ours).toEqual(near(70 * (mwh('steps60') - mwh('continuous')), 2));
  expect(last.warnings).toContainEqual(expect.stringMatching(/^steps60 did not run for 12 samples/));
});

test('a restart logs each key that has changed, and says which have no effect', async () => {
  const scenario = edited(
    fullScenario('edited', { balancing: { upPerMwh: 30, downPerMwh: 30 } }),
    ({ system }) => {
      system.areas[0].reserveUpMw = 5;
    },
  );
  await publish(scenario);
  async function logged(hours) {
    const done = await start(scenario, ['--run', 'edited', ...until(hours)]).done;
    summaryOf(done);
    const lines = done.stderr.split('\n').filter((line) => line.includes('has changed'));
    return lines
      .map((line) => JSON.parse(line))
      .map(({ key, was, is, reason }) => `${key}: ${was} to ${is}${reason ? `, but ${reason}` : ''}`)
      .sort();
  }
  expect([await logged(1.75), await logged(2)]).toEqual([[], []]);
  edited(scenario, (keys) => {
    Object.assign(keys, { callReserve: true, delivery: 'instant', end: isoTime(at(4)) });
    keys.balancing.upPerMwh = 40;
    keys.inflow.p.scale = 2;
    keys.load.a.forecast.scale = 3;
    keys.load.b.valid = { min: 1 };
    keys.system.thermal[0].costPerMwh = 55;
    Object.assign(keys.system.hydro[0], { initialMm3: 1, inflowM3s: 7 });
    keys.system.cuts = waterWorth({ p: 21 });
  });
  expect(await logged(2.25)).toEqual([
    'balancing.upPerMwh: 30 to 40',
    'callReserve: false to true',
    'delivery: absent to "instant"',
    'end: "2024-01-15T03:00:00Z" to "2024-01-15T04:00:00Z"',
    expect.stringMatching(/^inflow.p.scale: 1 to 2, but it is for files alone/),
    expect.stringMatching(/^load.a.forecast.scale: absent to 3, but it is for files alone/),
    'load.b.valid: absent to {"min":1}',
    expect.stringMatching(/^system.cuts: .*, but the cuts that came on the stream stay in force$/),
    'system.hydro.p.inflowM3s: 0 to 7, but the series inflow.p takes its place',
    'system.hydro.p.initialMm3: 2 to 1, but the run has already opened',
    'system.thermal.t.costPerMwh: 50 to 55',
  ]);
  expect(await logged(2.5)).toEqual([]);
});
