import { DateTime } from 'luxon';
import { expect, test } from 'vitest';
import { announcedSamples } from '../../src/forecast/announced.js';
import { causalForecaster } from '../../src/forecast/forecaster.js';
import { DAY, HOUR, SAMPLE, timesBetween } from '../../src/support/time.js';

test.each([
  ['Europe/Oslo', '2024-03-31'],
  ['Europe/Oslo', '2024-10-27'],
  ['Europe/Oslo', '2024-04-01'],
  ['Europe/Oslo', '2024-10-28'],
  ['America/New_York', '2024-03-09'],
  ['Australia/Lord_Howe', '2024-04-07'],
])("a price's peak is expected at the same local time in %s from %s on", (zone, date) => {
  const midnight = DateTime.fromISO(date, { zone });
  const [known, from, to] = [-2, 0, 3].map((days) => midnight.plus({ days }).toMillis());
  const price = (time) => (DateTime.fromMillis(time, { zone }).hour === 7 ? 200 : 50);
  const blocks = timesBetween(known, from, HOUR / 2).map((time) => ({
    from: time,
    to: time + HOUR / 2,
    value: price(time),
    issued: known,
  }));
  const times = timesBetween(from, to);
  expect(announcedSamples(blocks, 'asTheDayBefore', zone, { asOf: from, from, count: times.length })).toEqual(
    times.map(price),
  );
});

test('the sun does not move with the clocks', () => {
  const now = Date.parse('2024-03-31T03:00Z');
  const sun = (time) => Math.max(0, -80 * Math.cos((2 * Math.PI * time) / DAY));
  const forecaster = causalForecaster({ series: [{ kind: 'renewable' }], timezone: 'Europe/Oslo' });
  const values = forecaster(0, timesBetween(now - 5 * DAY, now).map(sun), now, 288);
  expect(Math.max(...values.map((mw, i) => Math.abs(mw - sun(now + i * SAMPLE))))).toBeLessThan(4);
});
