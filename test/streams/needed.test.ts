// Reading only what a run needs gives what reading everything gives.
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import AdmZip from 'adm-zip';
import fc from 'fast-check';
import { DateTime } from 'luxon';
import { describe, expect, test } from 'vitest';
import { inputReader, jobOf, lackOfData } from '../../src/backtest/inputs.js';
import { dataWarnings, longGaps } from '../../src/commands/common/data-warnings.js';
import { check } from '../../src/index.js';
import { HISTORY } from '../../src/inputs/history.js';
import { loadScenario } from '../../src/scenario/load.js';
import { neededToReplay, neededToSolve, withHistory } from '../../src/streams/files/needed.js';
import { readAllSeries } from '../../src/streams/files/series.js';
import { fileEvents, readUpdates } from '../../src/streams/files/source.js';
import { DAY, HOUR, isoTime, MINUTE, SAMPLE, timesBetween } from '../../src/support/time.js';
import { DATA, writeFiles } from '../support/files.js';
import { plant } from '../support/scenarios.js';

/** Day 0 is 1 January 2024, and a run is on day 50 unless it says otherwise. */
const day = (n) => Date.parse('2024-01-01T00:00Z') + n * DAY;
const mw = (time) => 1000.5 + ((time / MINUTE) % 977);
const iso = (time) => `${isoTime(time).slice(0, 16)},${mw(time)}`;
const formatted =
  (format, zone = 'UTC') =>
  (time) =>
    DateTime.fromMillis(time, { zone }).toFormat(format);
const table = (times, row = iso, head = 'time,mw') => [head, ...times.map(row), ''].join('\n');
const stretch = (from, to, step = 15 * MINUTE) => timesBetween(day(from), day(to), step);
const without = (times, from, to) => times.filter((time) => time < day(from) || time >= day(to));

/** A file for each day, under names that say nothing of the days. */
function daily(times, write = table) {
  const days = [...new Set(times.map((time) => Math.floor(time / DAY)))];
  return Object.fromEntries(
    days.map((n) => [`f${(n * 37) % 1000}.csv`, write(times.filter((time) => Math.floor(time / DAY) === n))]),
  );
}

function scenarioOf(files, spec = {}, keys = {}) {
  const scenario = {
    ...{ version: 1, name: 'x', start: isoTime(day(50)), end: isoTime(day(51)) },
    system: { areas: [{ id: 'a' }] },
    load: { a: { file: 'f*', column: 'mw', ...spec } },
    ...keys,
  };
  return loadScenario(join(writeFiles({ 's.yaml': scenario, ...files }), 's.yaml'));
}

/** All that a run can tell of its series within the span. */
function seenOf(scenario, all, { from, to }) {
  const run = { from: scenario.start, to: scenario.end };
  const times = timesBetween(from, to);
  return {
    samples: all.map(({ values, filled, bridged, parts }) =>
      times.map((time) => `${values.get(time)} ${filled.has(time)} ${bridged.has(time)} ${parts.get(time)}`),
    ),
    factors: all.map(({ report }) => report.factor),
    gaps: longGaps(all, run),
    // Files that were left out may overlap one another far from the run.
    warnings: dataWarnings({ scenario, series: all }, run, from <= run.from - HISTORY).filter(
      ({ kind }) => kind !== 'overlap',
    ),
  };
}

/** Checks a reading against the whole one, and says whether it left anything out, or else its error. */
function compared(scenario, needed = neededToSolve(scenario)) {
  const [near, whole] = [needed, undefined].map((span) => {
    try {
      const all = readAllSeries(scenario, scenario.start, scenario.end, span);
      return { seen: seenOf(scenario, all, needed), outcome: all.every(({ partial }) => partial) };
    } catch (error) {
      return { seen: error.message, outcome: error.message };
    }
  });
  expect(near.seen).toEqual(whole.seen);
  return near.outcome;
}

const SPRING = stretch(0, 100);
const FEW = stretch(43, 58, HOUR);
const clocksAcross = (times) =>
  [
    [`Demand ${formatted('MM/dd/yyyy')(times[0])}`, ...times.map(formatted('HH:mm')), '00:00'],
    ['mw', ...times.map(mw), 7],
  ].join('\n');
function zipped(files) {
  const zip = new AdmZip();
  for (const [name, text] of Object.entries(files)) zip.addFile(name, Buffer.from(text));
  return zip.toBuffer();
}

describe('leaves out', () => {
  const zones = (time) => ['other', 'mw'].map((zone) => `${zone},${iso(time)}`).join('\n');
  const european = (time) => `${formatted('dd.MM.yyyy;HH:mm')(time)};${String(mw(time)).replace('.', ',')}`;
  const american = (time) => `"${formatted('M/d/yyyy h:mm a')(time)}",${mw(time)}`;
  test.each([
    ['the files of other days', daily(FEW)],
    ['days with the time across', daily(FEW, clocksAcross)],
    ['members of an archive', { 'f.zip': zipped(daily(FEW)) }],
    ['rows of a long file', { f: table(SPRING) }],
    ['rows of a packed file', { 'f.gz': gzipSync(table(SPRING)) }],
    ['rows that run backwards', { f: table(SPRING.toReversed()) }],
    ['rows of several zones', { f: table(SPRING, zones, 'zone,time,load') }],
    ['rows with the time apart and decimal commas', { f: table(SPRING, european, 'date;time;mw') }],
    ['rows stamped at their end', { f: table(SPRING, iso, 'period end,mw') }],
    ['rows under titles and repeated headers', { f: `Load\n\n${Object.values(daily(SPRING)).join('')}` }],
    ['rows finer than a sample', { f: table(stretch(42, 58, MINUTE)) }],
    ['rows that settle the order of dates', { f: table(SPRING, american) }],
  ])('%s', (_, files) => {
    expect(compared(scenarioOf(files, { peakMw: 450 }))).toBe(true);
  });

  test.each([
    ['2024-03-31', 40],
    ['2024-10-27', 250],
  ])('rows far from the change of clocks on %s', (date, from) => {
    const row = (time) => `${formatted('yyyy-MM-dd HH:mm', 'Europe/Oslo')(time)},${mw(time)}`;
    const keys = { timezone: 'Europe/Oslo', start: `${date}T00:00`, end: `${date}T23:00` };
    expect(compared(scenarioOf({ f: table(stretch(from, from + 100), row) }, {}, keys))).toBe(true);
  });
});

describe('reads what bears on the span:', () => {
  test.each([
    ['a short gap at its start', 48.99, 49.02],
    ['a long gap at its start', 44, 50.5],
    ['a long gap at its end', 50.5, 60],
    ['a gap all around it', 45, 56],
  ])('%s', (_, from, to) => {
    const times = without(stretch(0, 150), from, to);
    expect(compared(scenarioOf({ f: table(times) }))).toBe(true);
    expect(compared(scenarioOf(daily(times.filter((time) => time % HOUR === 0))))).toBe(true);
  });

  test('a peak that lies beyond the horizon', () => {
    const row = (time) => (time === day(57) ? `${isoTime(time)},9000` : iso(time));
    const scenario = scenarioOf({ f: table(SPRING, row) }, { peakMw: 90 }, { end: isoTime(day(58)) });
    expect(compared(scenario)).toBe(true);
  });

  test('a weekly value that holds into it', () => {
    const files = { f1: table(stretch(3, 46, 7 * DAY)), f2: table(stretch(52, 80, 7 * DAY)) };
    expect(compared(scenarioOf({ ...files, f3: table(stretch(200, 230, 7 * DAY)) }))).toBe(true);
  });

  test('a step that other rows settle', () => {
    const times = [...stretch(0, 40), ...without(stretch(40, 60, HOUR), 50.2, 50.3), ...stretch(60, 100)];
    expect(compared(scenarioOf({ f: table(times) }))).toBe(false);
  });

  test('a decimal mark that a far row settles', () => {
    const row = (time) => `${isoTime(time)}\t${time === day(90) ? '1,5' : '1.234'}`;
    expect(compared(scenarioOf({ f: table(SPRING, row, 'time\tmw') }))).toBe(false);
  });

  test('an order of dates that a far file settles', () => {
    const row = (time) => `${formatted('dd/MM/yyyy HH:mm')(time)},${mw(time)}`;
    const files = daily(stretch(31, 46, HOUR), (times) => table(times, row));
    expect(compared(scenarioOf(files, {}, { start: isoTime(day(34)), end: isoTime(day(35)) }))).toBe(false);
  });

  test('a row that stands among those of another day', () => {
    const files = { ...daily(without(FEW, 50.5, 50.51)), f: table([...stretch(10, 11, HOUR), day(50.5)]) };
    expect(compared(scenarioOf(files))).toBe(false);
  });

  test('a time in a later column than the date of issue', () => {
    const row = (time) => `${isoTime(time - 30 * DAY)},${iso(time)}`;
    const files = daily(FEW, (times) => table(times, row, 'issued,time,mw'));
    expect(compared(scenarioOf(files))).toBe(false);
  });

  test('far files that disagree, for the warning', () => {
    const other = table(stretch(43, 44, HOUR), (time) => `${isoTime(time)},1`);
    expect(compared(scenarioOf({ ...daily(FEW), f: other }))).toBe(false);
  });
});

describe('a fault', () => {
  const withRow = (when, text) => (time) => (time === day(when) ? text : iso(time));
  const shapes = (row) => [{ f: table(SPRING, row) }, daily(FEW, (times) => table(times, row))];

  test.each([
    ['2024-02-20T12:00,oops', /"oops" is not a number/],
    ['2024-02-20T12:00,1,2,3', /has 4 cells/],
    ['2024-02-20T11:00,1', /has the value/],
    ['2024-02-30T12:00,1', /no real time/],
    ['2024-01-02T25:00,1', /no real time/],
    ['2o24-02-20T12:00,1', /is not a time/],
  ])('in a needed row is reported with its line: %s', (text, message) => {
    for (const files of shapes(withRow(50.5, text))) expect(compared(scenarioOf(files))).toMatch(message);
  });

  test('in the date of a needed row is reported, though it names a far day', () => {
    const files = { f: table(SPRING, withRow(50.5, '2024-03-30T12:00,1')) };
    expect(compared(scenarioOf(files))).toMatch(/2024-03-30T12:00:00Z has the value/);
  });

  test('in a far value stops check, and no run', () => {
    for (const files of shapes(withRow(43, '2024-02-13T00:00,oops'))) {
      const scenario = scenarioOf(files);
      const [{ values }] = readAllSeries(scenario, day(50), day(51), neededToSolve(scenario));
      expect(values.get(day(50))).toBe(mw(day(50)));
      expect(() => check(scenario)).toThrow(/"oops" is not a number/);
    }
  });

  test('of reach names the span of all the files', () => {
    for (const files of [{ f: table(stretch(-50, 50.5)) }, daily(stretch(30, 50.5, HOUR))])
      expect(compared(scenarioOf(files))).toMatch(/its values run from 202[34]-(11-12|01-31)/);
  });

  test('of a wrong column is reported, even if no file is near', () => {
    expect(compared(scenarioOf(daily(stretch(0, 3, HOUR)), { column: 'gw' }))).toMatch(/is named "gw"/);
  });
});

test('a perfect forecast sees as far as the longest window, and a learned one its history', () => {
  const scenario = scenarioOf({ f: table(SPRING) }, {}, { forecast: 'perfect' });
  const needed = neededToReplay(scenario, { from: day(50), to: day(51) });
  expect([needed.from, needed.to > day(54)]).toEqual([day(35), true]);
  expect(compared(scenario, needed)).toBe(true);
});

test('the same forecasts and volumes are sent', () => {
  const named = (prefix, files) => Object.entries(files).map(([name, text]) => [prefix + name, text]);
  const threeDays = ([first]) =>
    table(timesBetween(first, first + 3 * DAY, HOUR), (time) => `${isoTime(time)},${mw(first)}`);
  const days = stretch(20, 70, HOUR);
  const files = Object.fromEntries([
    ['f', table(SPRING)],
    ...named('g', daily(days, threeDays)),
    ...named('v', daily(days)),
  ]);
  const scenario = scenarioOf(
    files,
    { forecast: { file: 'g*', column: 'mw', leadHours: 240 } },
    {
      forecast: 'given',
      system: { areas: [{ id: 'a' }], hydro: [plant('p')] },
      volume: { p: { file: 'v*', column: 'mw', scale: 0.01 } },
    },
  );
  const sent = withHistory({ from: day(50), to: day(51) });
  const all = readAllSeries(scenario, day(50), day(51));
  const [near, whole] = [sent, undefined].map((span) => readUpdates(scenario, all, span));
  for (const type of ['forecast', 'volume'])
    expect(near.filter((own) => own.type === type).length).toBeLessThan(
      whole.filter((own) => own.type === type).length,
    );
  expect([...fileEvents([], near, sent.from, sent.to)]).toEqual([
    ...fileEvents([], whole, sent.from, sent.to),
  ]);
});

test("a backtest's day has the same job, or the same reason for having none", () => {
  const scenario = scenarioOf(
    { f: table(without(stretch(0, 150), 60.2, 60.6)) },
    { peakMw: 90 },
    { forecast: 'perfect' },
  );
  const inputs = (from, to) => inputReader({ from: day(from), to: day(to) })(scenario);
  const [near, whole] = [inputs(60, 61), inputs(0, 150)];
  expect([near.series[0].partial, whole.series[0].partial]).toEqual([true, false]);
  const own = { start: day(60), end: day(61) };
  expect(jobOf(near, own, {})).toEqual(jobOf(whole, own, {}));
  expect(lackOfData(inputs(149, 151), { start: day(150), end: day(151) })).toMatch(/run from 2024-01-01/);
});

test('any cut into files, with any gaps, in any zone, reads the same', { tags: ['slow'] }, () => {
  const hour = fc.integer({ min: 30 * 24, max: 70 * 24 }).map((n) => n / 24);
  const cases = fc.record({
    step: fc.constantFrom(SAMPLE, 15 * MINUTE, HOUR, 6 * HOUR, DAY),
    cuts: fc.array(hour, { maxLength: 12 }),
    holes: fc.array(fc.tuple(hour, fc.constantFrom(0.02, 0.3, 2, 9), fc.boolean()), { maxLength: 5 }),
    stamps: fc.constantFrom('start', 'end'),
    timezone: fc.constantFrom('UTC', 'Pacific/Kiritimati', 'Pacific/Pago_Pago', 'Asia/Kolkata'),
  });
  fc.assert(
    fc.property(cases, ({ step, cuts, holes, stamps, timezone }) => {
      const holeAt = (time) => holes.find(([from, days]) => time >= day(from) && time < day(from + days));
      const times = stretch(10, 90, step).filter((time) => !holeAt(time)?.[2]);
      const row = (time) => (holeAt(time) ? `${isoTime(time).slice(0, 16)},` : iso(time));
      const edges = [0, ...cuts.sort((a, b) => a - b), 100];
      const pieces = edges
        .slice(1)
        .map((to, i) => times.filter((time) => time >= day(edges[i]) && time < day(to)));
      const files = pieces.filter(({ length }) => length > 0).map((own, i) => [`f${i}`, table(own, row)]);
      compared(scenarioOf(Object.fromEntries(files), { stamps, timezone }));
    }),
    { numRuns: 60 },
  );
});

describe.skipIf(!DATA)("the operators' files", { tags: ['slow'] }, () => {
  const days = [
    '2018-04-11',
    '2018-07-15',
    '2018-09-20',
    '2018-11-04',
    '2019-01-15',
    '2019-02-01',
    '2019-03-10',
  ];
  test.each(days)('read the same for %s', (date) => {
    const load = {
      a: { file: join(DATA, 'nyiso/pal/*'), column: 'MILLWD', peakMw: 450 },
      b: { file: join(DATA, 'caiso/*'), column: 'Net demand' },
    };
    const keys = { system: { areas: [{ id: 'a' }, { id: 'b' }] }, load, timezone: 'America/New_York' };
    const scenario = scenarioOf(
      {},
      {},
      { ...keys, forecast: 'perfect', start: `${date}T00:00`, end: `${date}T23:00` },
    );
    expect(compared(scenario)).toBe(true);
    expect(
      compared(scenario, neededToReplay(scenario, { from: scenario.start, to: scenario.end })),
    ).not.toBeTypeOf('string');
  });
});
