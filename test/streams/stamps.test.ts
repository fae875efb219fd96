// The edge and the zone of stamps, where the header does not name them.
import { describe, expect, test } from 'vitest';
import { readSeries } from '../../src/streams/files/series.js';
import { DAY, HOUR, isoTime, MINUTE, timesBetween } from '../../src/support/time.js';
import { START } from '../support/scenarios.js';
import { readAs, scenarioWith } from '../support/series.js';

const plain = (time) => isoTime(time).slice(0, 16);
/** Each row's value is the hour of its stamp, counted from the start. */
const hourly = (from, to, stamp = plain, head = 'time,x') =>
  [head, ...timesBetween(from, to + 1, HOUR).map((time) => `${stamp(START + time)},${time / HOUR}`)].join(
    '\n',
  );

describe('stamps that end their interval', () => {
  const closing = (text) => (time) =>
    time % DAY === 0 ? `${plain(time - DAY).slice(0, 10)} ${text}` : plain(time);

  test.each([
    ['whole days', hourly(HOUR, 2 * DAY)],
    ['days up to 24:00, cut short', hourly(5 * HOUR, DAY + 5 * HOUR, closing('24:00'))],
    ['days that close with their own 00:00', hourly(HOUR, 2 * DAY, closing('00:00'))],
  ])('are known by %s', (_, content) => {
    const { values, report, doubts } = readAs('load', content);
    expect([values.get(START + 23 * HOUR), report.stamps, doubts]).toEqual([24, 'end', []]);
  });

  test('are left in doubt by a late first row alone, until the key says', () => {
    const content = hourly(HOUR, 9 * HOUR);
    expect(readAs('load', content)).toMatchObject({
      report: { stamps: 'start' },
      doubts: [{ text: expect.stringMatching(/set stamps/) }],
    });
    expect(readAs('load', content, { stamps: 'start' }).doubts).toEqual([]);
  });

  const read = (files, needed) => {
    const scenario = scenarioWith({ load: { a: { file: 'f*', column: 'x' } } }, files);
    return readSeries(scenario, scenario.series[0], needed);
  };

  test('are so in the partial files beside whole ones', () => {
    const files = {
      f1: hourly(13 * HOUR, DAY),
      f2: hourly(DAY + HOUR, 2 * DAY),
      f3: hourly(2 * DAY + HOUR, 2 * DAY + 9 * HOUR),
    };
    const { values, report, doubts } = read(files);
    expect([report.stamps, doubts]).toEqual(['end', []]);
    expect([...values].filter(([time, value]) => value !== Math.floor((time - START) / HOUR) + 1)).toEqual(
      [],
    );
  });

  test('are not taken from one file where the others open at midnight', () => {
    const { report, doubts } = read({ f1: hourly(0, 23 * HOUR), f2: hourly(DAY + HOUR, 2 * DAY) });
    expect([report.stamps, doubts.length]).toEqual(['start', 1]);
  });

  test('are known in a long file of which a run needs a day', () => {
    const { values } = read(
      { f: hourly(HOUR, 400 * DAY) },
      { from: START + 300 * DAY, to: START + 301 * DAY },
    );
    expect(values.get(START + 300 * DAY)).toBe(300 * 24 + 1);
  });
});

test.each([
  ['date,Hours,x', (h) => `2024-01-15,${h}-${h + 1}`],
  [
    'date,Delivery,x',
    (h) => `2024-01-15,${String(h).padStart(2, '0')}\u00a0-\u00a0${String((h + 1) % 24).padStart(2, '0')}`,
  ],
  ['time,x', (h) => `15.01.2024 ${h}–${h + 1}`],
])('hours may be ranges under "%s"', (head, stamp) => {
  const { values } = readAs(
    'load',
    hourly(0, 23 * HOUR, (time) => stamp((time - START) / HOUR), head),
  );
  expect([0, 9, 23].map((h) => values.get(START + h * HOUR + 55 * MINUTE))).toEqual([0, 9, 23]);
});

describe('in a zone with summer time', () => {
  const inOslo = (content, spec) => readAs('load', content, spec, { timezone: 'Europe/Oslo' });
  const day = (date, cells, head = 'time,x') => [head, ...cells.map((cell) => `${date} ${cell}`)].join('\n');

  test.each([
    ['02:00 DST', '02:00'],
    ['02:00', '02:00 DST'],
    ['02:00', '02:00*'],
    ['2A:00', '2B:00'],
  ])('%s and then %s are the two passes', (first, second) => {
    const { values, doubts } = inOslo(
      day('2024-10-27', ['00:00,0', '01:00,0', `${first},1`, `${second},2`, '03:00,3']),
    );
    expect([doubts, ...[0, 1, 2].map((h) => values.get(Date.UTC(2024, 9, 27, h)))]).toEqual([[], 1, 2, 3]);
  });

  test.each([
    ['Time (EST),x', 5],
    ['All times are in UTC\ntime,x', 0],
    ['Time (local standard time),x', -1],
    ['Generated 10:00 EST\ntime,x', -2],
    ['Time (EST/EDT),x', 4],
  ])('"%s" puts midnight at %d o\'clock UTC', (head, hour) => {
    expect(inOslo(day('2024-07-15', ['00:00,1', '01:00,2'], head)).first).toBe(Date.UTC(2024, 6, 15, hour));
  });

  test("AEMO's stamps are in market time, unless the series names a zone", () => {
    const content = day('2024/01/15', ['00:05:00,1', '00:10:00,2'], 'SETTLEMENTDATE,x');
    expect([inOslo(content).first, inOslo(content, { timezone: 'UTC' }).first]).toEqual([
      START - 10 * HOUR,
      START,
    ]);
  });

  test('a file that knows no clock change is told the zone that works', () => {
    const spring = day('2024-03-31', ['00:00,0', '01:00,0', '02:00,0', '03:00,0']);
    expect(() => inOslo(spring)).toThrow(/clocks skip .* Etc\/GMT-1 if it keeps standard time/);
    expect(inOslo(spring, { timezone: 'Etc/GMT-1' }).first).toBe(Date.UTC(2024, 2, 30, 23));
    const autumn = day('2024-10-27', ['00:00,1', '01:00,1', '02:00,1', '03:00,1']);
    expect(inOslo(autumn).doubts).toMatchObject([
      { text: expect.stringMatching(/once, though .* Etc\/GMT-1/) },
    ]);
  });
});

test.each([
  ['Year,Month,Day', '2024,1,15'],
  ['Date', '2024-01-15'],
])('a day may be a row of 288 numbered columns after %s', (head, date) => {
  const numbers = Array.from({ length: 288 }, (_, n) => n + 1);
  const { values } = readAs('load', `${head},${numbers}\n${date},${numbers.map((n) => 500 + n)}`);
  expect([values.size, values.get(START), values.get(START + DAY - 5 * MINUTE)]).toEqual([288, 501, 788]);
});
