import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { loadScenario, replay, solve, table } from '../../src/index.js';
import { cli } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { ALONE, plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const rowsIn = (text) =>
  Papa.parse(text, { header: true, dynamicTyping: (name) => name !== 'time', skipEmptyLines: true }).data;
const rowsOf = (file, options) => rowsIn([...table(file, options)].join(''));
const column = (rows, key, name) => rows.filter((row) => row.key === key).map((row) => row[name]);
const near = (values, digits = 4) => values.map((value) => expect.closeTo(value, digits));

async function ran(command, keys) {
  const out = scratch();
  await command(loadScenario(writeScenario({ schedules: ALONE, ...keys })), { out });
  return out;
}

/** A plan written by hand, of one unit that gives 10 MW. */
function flatPlan(knots, id = 'gas') {
  const file = join(scratch(), 'plan.json');
  const mw = knots.slice(1).map(() => [10, 10, 10, 10]);
  writeFileSync(file, JSON.stringify({ version: 1, knots, areas: {}, thermal: { [id]: { mw } } }));
  return file;
}

test('each row has the exact means of its period, at any step', async () => {
  const out = await ran(solve, {
    system: { thermal: [unit('gas')] },
    load: { a: (h) => 60 + 30 * h },
    hours: 2,
  });
  const rows = rowsOf(join(out, 'plan.json'), { minutes: 50 });
  expect(column(rows, 'thermal.gas', 'minutes')).toEqual([50, 50, 20]);
  expect(column(rows, 'thermal.gas', 'mw')).toEqual(near([72.5, 97.5, 115]));
  expect(column(rows, 'areas.a', 'pricePerMwh')).toEqual(near([50, 50, 50]));
  expect(readFileSync(join(out, 'plan.csv'), 'utf8')).toBe([...table(join(out, 'plan.json'))].join(''));
});

test('a volume between two knots follows the flows, also those that come late from above', async () => {
  const hydro = [
    plant('upper', { dischargeTo: 'lower', travelMinutes: 30, priorM3s: { discharge: 0 }, inflowM3s: 10 }),
    plant('lower', { maxMw: 0, segments: [] }),
  ];
  const out = await ran(solve, {
    system: { hydro, cuts: waterWorth({ upper: 20 }) },
    load: { a: (h) => 40 * h },
    hours: 2,
    horizon: { stepMinutes: 120 },
  });
  const rows = rowsOf(join(out, 'plan.json'), { minutes: 30 });
  const released = (hours) => 20 * Math.max(0, hours) ** 2 * 0.0036;
  const ends = [0.5, 1, 1.5, 2];
  expect(column(rows, 'hydro.upper', 'endVolumeMm3')).toEqual(
    near(ends.map((h) => 50 + 0.036 * h - released(h))),
  );
  expect(column(rows, 'hydro.lower', 'endVolumeMm3')).toEqual(near(ends.map((h) => 50 + released(h - 0.5))));
  expect(column(rows, 'hydro.upper', 'dischargeM3s')).toEqual(near([10, 30, 50, 70]));
});

test('a dispatch has generators, reserve, trade and what was delivered', async () => {
  const generators = ['g1', 'g2'].map((id) => ({ id, segments: [{ maxM3s: 40, mwPerM3s: 1 }] }));
  const out = await ran(replay, {
    system: {
      hydro: [{ id: 'dam', area: 'a', maxMm3: 100, initialMm3: 50, generators, rampUpMwPerMin: 4 }],
      markets: [{ id: 'spot', area: 'a' }],
      reserves: [{ id: 'fast', areas: ['a'], direction: 'up', requiredMw: 5, responseMinutes: 10 }],
      cuts: waterWorth({ dam: 20 }),
    },
    price: { spot: (h) => (h < 1 ? 10 : 40) },
    schedules: { continuous: false, steps15: false },
    hours: 2,
    replanMinutes: 60,
  });
  const rows = rowsOf(join(out, 'dispatch-steps60.json'), { minutes: 60 });
  const second = (key, name) => column(rows, key, name)[1];
  expect(second('hydro.dam', 'mw')).toBeCloseTo(
    second('hydro.dam.g1', 'mw') + second('hydro.dam.g2', 'mw'),
    4,
  );
  expect([second('markets.spot', 'mw'), second('markets.spot', 'pricePerMwh')]).toEqual(
    near([-second('hydro.dam', 'mw'), 40]),
  );
  expect(second('hydro.dam', 'deliveredMw')).toBeLessThan(second('hydro.dam', 'mw') - 1);
  const held = ['g1', 'g2'].map((id) => second(`hydro.dam.${id}`, 'reserveMw.fast') ?? 0);
  expect([held[0] + held[1], second('reserves.fast', 'mw')]).toEqual(near([5, 5]));
});

test('local times have their offsets, and a day on which the clocks change has 25 hours', () => {
  const file = flatPlan(['2024-10-26T22:00:00Z', '2024-10-28T23:00:00Z']);
  const hours = rowsOf(file, { minutes: 60, timezone: 'Europe/Oslo' }).slice(2, 4);
  expect(hours.map(({ time, clock }) => [time, clock])).toEqual([
    ['2024-10-27T02:00:00+02:00', '2024-10-27 02:00:00'],
    ['2024-10-27T02:00:00+01:00', '2024-10-27 02:00:00'],
  ]);
  expect(rowsOf(file, { minutes: 1440, timezone: 'Europe/Oslo' }).map(({ minutes }) => minutes)).toEqual([
    1500, 1440,
  ]);
});

test.each([
  ['=1+1', "'=1+1,thermal.=1+1"],
  ['a,"b"', '"a,""b""","thermal.a,""b"""'],
  ['007', "'007,thermal.007"],
  ['1-2', "'1-2,thermal.1-2"],
  ['101', '101,thermal.101'],
])('the name %s stays text', async (id, cells) => {
  const { stdout } = await cli([
    'table',
    flatPlan(['2024-01-15T00:00:00Z', '2024-01-15T01:00:00Z'], id),
    '--minutes',
    60,
  ]);
  expect(stdout).toBe(
    `time,clock,minutes,kind,unit,key,mw\n2024-01-15T00:00:00Z,2024-01-15 00:00:00,60,thermal,${cells},10\n`,
  );
});

test('the file of solve tells a spreadsheet that its names are in UTF-8', async () => {
  const out = await ran(solve, { system: { thermal: [unit('Kårstø')] }, load: { a: () => 60 }, hours: 1 });
  expect(readFileSync(join(out, 'plan.csv'), 'utf8')).toMatch(/^\ufefftime,.*Kårstø/s);
});

test('bad input is named', () => {
  const file = flatPlan(['2024-01-15T01:00:00Z', '2024-01-15T00:00:00Z']);
  expect(() => table(file)).toThrow(/knots\[1\]: must come after/);
  expect(() => table(file, { minutes: 0.001 })).toThrow(/--minutes: must be a whole number of seconds/);
  expect(() => table(file, { timezone: 'Oslo' })).toThrow(/--timezone: must be an IANA/);
});
