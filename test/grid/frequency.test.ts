import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { loadScenario, solve } from '../../src/index.js';
import { minuteRows } from '../../src/results/grid.js';
import { AT_REST, swing } from '../../src/simulator/grid/swing.js';
import { isoTime, MINUTE, timesBetween } from '../../src/support/time.js';
import { near, rolled } from '../support/in-process.js';
import { at, unit, writeScenario } from '../support/scenarios.js';
import { HOURLY, line, replayed, square } from './support.js';

const K = { containmentMwPerHz: 1000, bandHz: 0.1, nominalHz: 50 };
const afterLoss = (keys) => swing({ ...K, ...keys }, AT_REST, Array(600).fill(200))[0];
const seconds = (hzAt, offset = 1) =>
  near(
    Array.from({ length: 600 }, (_, n) => hzAt(n + offset)),
    9,
  );

test('a loss of power has the four answers that are known in closed form', () => {
  expect(afterLoss({})).toEqual(seconds(() => -0.2));
  // 2E/f₀ is 8,000 MW·s/Hz, so the time constant is 8 s.
  expect(afterLoss({ inertiaMws: 200_000 })).toEqual(seconds((t) => -0.2 * (1 - Math.exp(-t / 8))));
  expect(afterLoss({ restorationMinutes: 2 })).toEqual(seconds((t) => -0.2 * Math.exp(-t / 120), 0.5));
  const root = Math.sqrt(1 - (4 * 8) / 120);
  const [slow, fast] = [1, -1].map((sign) => (-1 + sign * root) / 16);
  expect(afterLoss({ inertiaMws: 200_000, restorationMinutes: 2 })).toEqual(
    seconds((t) => (-0.2 * (Math.exp(slow * t) - Math.exp(fast * t))) / root),
  );
});

const controlled = (control = {}, keys = {}) => ({
  thermal: [unit('t', { maxMw: 9000, ...keys })],
  frequency: [{ area: 'a', containmentMwPerHz: 1000, ...control }],
});
const rising = { a: (h) => 4000 + 600 * Math.max(-2, h) };

test('under a steady rise of load, steps leave a sawtooth and curves nothing', { tags: 'slow' }, async () => {
  const keys = { system: controlled(), load: rising };
  const { summary } = await replayed(keys);
  const expected = {
    a: {
      continuous: { worstHz: near(0, 4), minutesOutside: 0 },
      steps15: { worstHz: near(0.075, 3), minutesOutside: 0 },
      // Outside while the load is over 100 MW from the hour's mean.
      steps60: { worstHz: near(0.3, 3), minutesOutside: near(80), minutes: 120, interpolatedMinutes: 120 },
    },
  };
  expect(summary.frequency).toMatchObject(expected);
  expect(summary.frequency.a.steps60.containmentNeededMwPerHz / 2970).toBeCloseTo(1, 1.7);
  expect(summary.warnings).toEqual([
    expect.stringMatching(/"a" rests on load that is interpolated inside each/),
  ]);
  expect((await solve(loadScenario(writeScenario({ ...keys, hours: 2 })))).frequency).toMatchObject(expected);
});

test("a machine's ramp between two steps counts second by second", async () => {
  const system = controlled({}, { rampUpMwPerMin: 200, rampDownMwPerMin: 200 });
  const { summary } = await replayed({
    system,
    load: { a: (h) => (h < 1 ? 1000 : 1600) },
    schedules: HOURLY,
  });
  // The three minutes of the ramp are centred on the jump, and two of them are over 100 MW from the load.
  expect(summary.frequency.a.steps60).toMatchObject({
    lowHz: near(-0.3, 2),
    highHz: near(0.3, 2),
    minutesOutside: near(2),
  });
});

test('the containment that is said to be needed does keep 99% of the time within the band', async () => {
  const run = async (containmentMwPerHz) => {
    const system = controlled({ containmentMwPerHz, inertiaMws: 100_000, restorationMinutes: 5 });
    const load = { a: (h) => 4000 + 900 * Math.sin(h) };
    return (await replayed({ system, load, hours: 6, schedules: HOURLY })).summary.frequency.a.steps60;
  };
  const { containmentNeededMwPerHz } = await run(1000);
  expect((await run(1.02 * containmentNeededMwPerHz)).minutesOutside).toBeLessThan(3.6);
  expect((await run(0.98 * containmentNeededMwPerHz)).minutesOutside).toBeGreaterThan(3.6);
});

test('load that comes finer is used as it is', async () => {
  const file = writeScenario({ system: controlled(), load: { a: () => 0 }, hours: 1, schedules: HOURLY });
  // Each sample's mean is 1,000 MW.
  const rows = timesBetween(at(-1), at(9), MINUTE).map(
    (time, n) => `${isoTime(time)},${n % 5 === 2 ? 1200 : 950}`,
  );
  writeFileSync(join(dirname(file), 'series.csv'), ['time,s0', ...rows].join('\n'));
  const { summary, results } = await rolled(file);
  expect(summary.frequency.a.steps60).toMatchObject({
    worstHz: near(0.2),
    minutesOutside: 12,
    interpolatedMinutes: 0,
  });
  expect(minuteRows(results[1].frequency).map(({ meanHz }) => meanHz)).toEqual(
    near([0.05, 0.05, -0.2, 0.05, 0.05]),
  );
});

test('areas that lines join have one frequency, until an outage splits them', async () => {
  const { results, summary } = await replayed({
    system: {
      ...controlled(),
      lines: [line('ab')],
      thermal: [unit('t', { maxMw: 900 }), unit('u', { area: 'b', maxMw: 900 })],
    },
    load: { a: square(400, 150), b: square(400, -100) },
    outages: [{ unit: 'ab', from: isoTime(at(1)) }],
    schedules: HOURLY,
  });
  const minutes = minuteRows(results.flatMap(({ frequency }) => frequency));
  expect([15, 45, 75, 105].map((n) => minutes[n].meanHz)).toEqual(near([-0.05, 0.05, -0.15, 0.15]));
  expect(summary.warnings).toContainEqual(expect.stringMatching(/^For 60 minutes, an outage split/));
});

test('a sample whose load is unknown has no frequency', async () => {
  const load = { a: { of: (h) => (h > 0.5 && h < 1 ? '' : 1000), maxGapMinutes: 5 } };
  const { summary } = await replayed({ system: controlled(), load, schedules: HOURLY });
  expect(summary.frequency.a.steps60).toMatchObject({ minutes: 90, worstHz: near(0) });
});
