import { describe, expect, test } from 'vitest';
import { causalForecaster, perfectForecaster } from '../../src/forecast/forecaster.js';
import { addVintage, smoothSamples } from '../../src/forecast/given.js';
import { mean } from '../../src/support/numbers.js';
import { seededRandom } from '../../src/support/random.js';
import { DAY, HOUR, SAMPLE } from '../../src/support/time.js';
import { near } from '../support/in-process.js';

/** A Monday. */
const NOW = Date.parse('2024-01-15T00:00Z');
const setting = (kind = 'load', timezone = 'UTC') => ({ series: [{ kind }], timezone });
const series = (valueAt, from, count) => Array.from({ length: count }, (_, i) => valueAt(from + i * SAMPLE));
const daily = (time) => 100 + 30 * Math.sin((2 * Math.PI * time) / DAY);

/** A forecast from `days` of history, and its largest error. */
function forecast(
  valueAt,
  { days = 15, now = NOW, count = 288, kind = 'load', zone = 'UTC', seen = valueAt, given = undefined } = {},
) {
  const history = series(seen, now - days * DAY, days * 288);
  const values = causalForecaster(setting(kind, zone))(0, history, now, count, given);
  const errors = series(valueAt, now, count).map((value, i) => Math.abs(value - values[i]));
  return { values, errors, worst: Math.max(...errors) };
}

describe('load', () => {
  test('a daily shape is continued, beyond one day too', () => {
    expect(forecast(daily, { count: 600 }).worst).toBeLessThan(0.1);
    expect(forecast(daily, { days: 1.25 }).worst).toBeLessThan(0.1);
  });

  test('a Monday is not taken for the weekend before it, nor a Saturday for the week', () => {
    const weekly = (time) =>
      100 + ([0, 6].includes(new Date(time).getUTCDay()) ? 10 : 50) * Math.sin((Math.PI * time) / DAY) ** 2;
    // At noon the two differ by 40.
    for (const now of [NOW, NOW + 5 * DAY]) expect(forecast(weekly, { now }).errors[144]).toBeLessThan(5);
  });

  test('the shape keeps to the local clock when that changes', () => {
    const change = Date.parse('2024-03-31T01:00Z');
    const local = (time) => daily(time + (time < change ? HOUR : 2 * HOUR));
    const options = { now: change + 23 * HOUR, zone: 'Europe/Oslo' };
    expect(forecast(local, options).worst).toBeLessThan(1);
    expect(forecast(local, { ...options, zone: 'UTC' }).worst).toBeGreaterThan(3);
  });

  test('a departure that has lasted carries on, and fades', () => {
    const { errors } = forecast(daily, { seen: (time) => daily(time) + (time >= NOW - 3 * HOUR ? 20 : 0) });
    expect(errors[0]).toBeGreaterThan(18);
    expect(errors[200]).toBeLessThan(8);
  });

  test('noise is averaged out where persistence would repeat it', () => {
    const random = seededRandom(1);
    const noisy = series((time) => daily(time) + 20 * (random() - 0.5), NOW, 16 * 288);
    const forecaster = causalForecaster(setting());
    const misses = series(Number, 0, 100).map((_, k) => {
      const i = 15 * 288 + k;
      return Math.abs(forecaster(0, noisy.slice(k, i), NOW + i * SAMPLE, 1)[0] - daily(NOW + i * SAMPLE));
    });
    // The last sample alone is out by 5 on average.
    expect(mean(misses)).toBeLessThan(1.2);
  });

  test('holes, and a silence up to now, do not shift the shape', () => {
    const hole = (time) =>
      time > NOW - HOUR || (time > NOW - 1.3 * DAY && time < NOW - 0.8 * DAY) || time % (7 * SAMPLE) === 0;
    expect(forecast(daily, { seen: (time) => (hole(time) ? null : daily(time)) }).worst).toBeLessThan(0.2);
  });

  test('with little history it holds the level, and a value older than all history still serves', () => {
    const from = (history) => causalForecaster(setting())(0, history, NOW, 300);
    expect([from([5, 6, null]), from([7, ...new Array(4319).fill(null)])]).toEqual([
      near(new Array(300).fill(6)),
      near(new Array(300).fill(7)),
    ]);
    const { values } = forecast((time) => 500 + (time - NOW) / SAMPLE, { days: 0.25 });
    expect(values[0]).toBeCloseTo(500, 0);
    expect([Math.min(...values) > 480, Math.max(...values) < 540]).toEqual([true, true]);
  });

  test('what it gives does not depend on what it was asked before', () => {
    const random = seededRandom(2);
    const history = series((time) => daily(time) + 9 * random(), 0, 4320);
    const [used, corrected] = [causalForecaster(setting()), history.with(4000, 150)];
    used(0, history, NOW + SAMPLE, 12);
    expect(used(0, corrected, NOW + SAMPLE, 12)).toEqual(
      causalForecaster(setting())(0, corrected, NOW + SAMPLE, 12),
    );
  });
});

describe('inflow', () => {
  const inflow = (valueAt, options = {}) => forecast(valueAt, { kind: 'inflow', ...options });

  test('a steady river, a dry one and a single step are held', () => {
    for (const valueAt of [() => 12, () => 0, (time) => (time < NOW - HOUR / 2 ? 40 : 10)])
      expect(inflow(valueAt).worst).toBe(0);
  });

  test('a falling river goes on falling, and a flood does not rise for ever', () => {
    const recession = (time) => 50 * Math.exp((NOW - time) / (2 * DAY));
    expect(inflow(recession, { days: 1 }).errors[71]).toBeLessThan((50 - recession(NOW + 6 * HOUR)) / 5);
    const { values } = inflow((time) => 100 * Math.exp((time - NOW) / HOUR), { days: 0.25 });
    expect([values[0] > 92, values[287] < 140]).toEqual([true, true]);
  });

  test("snowmelt's daily cycle is continued", () => expect(inflow(daily).worst).toBeLessThan(0.01));
});

describe("the operator's forecast", () => {
  const vintage = (issued, fromHours, values, step = HOUR) => ({
    time: issued,
    from: NOW + fromHours * HOUR,
    step,
    values,
  });
  const blocksOf = (...vintages) => vintages.reduce(addVintage, []);

  test('is an unbroken curve that keeps the mean of each hour', () => {
    const hours = [100, 130, 135, 90, 95, 140];
    const samples = smoothSamples(blocksOf(vintage(0, 0, hours)), NOW, 73);
    expect(hours.map((_, h) => mean(samples.slice(12 * h, 12 * h + 12)))).toEqual(near(hours));
    // As steps, it would jump by 45.
    expect(Math.max(...samples.slice(1, 72).map((value, i) => Math.abs(value - samples[i])))).toBeLessThan(9);
    expect(samples[72]).toBeUndefined();
  });

  test('takes the latest issue for each time, in whatever order they come', () => {
    const [old, fresh] = [vintage(1, 0, [1, 1, 1]), vintage(2, 0.5, [2, 2], HOUR / 2)];
    for (const blocks of [blocksOf(old, fresh), blocksOf(fresh, old)])
      expect(blocks.map(({ from, value }) => [(from - NOW) / HOUR, value])).toEqual([
        [0, 1],
        [0.5, 2],
        [1, 2],
        [1.5, 1],
        [2, 1],
      ]);
  });

  test('sees a cold day coming, loses its bias, and hands over without a jump', () => {
    const truth = (time) => daily(time) + Math.max(0, (time - NOW) / HOUR) * 4;
    const hourly = Array.from(
      { length: 7 * 24 + 6 },
      (_, h) => 8 + mean(series(truth, NOW + (h - 7 * 24) * HOUR, 12)),
    );
    const { errors, values } = forecast(truth, { given: blocksOf(vintage(0, -7 * 24, hourly)), count: 100 });
    expect([errors[0] < 0.5, errors[59] < 2, forecast(truth).errors[59] > 15]).toEqual([true, true, true]);
    expect(Math.abs(values[72] - values[71])).toBeLessThan(1.5);
  });
});

test('a perfect forecast reads the data, and is continued where that ends', () => {
  const data = new Map(series((time) => [time, time === NOW ? 7 : daily(time)], NOW, 288));
  const values = perfectForecaster(setting(), [data])(0, series(daily, NOW - 3 * DAY, 864), NOW, 330);
  expect(values.slice(0, 288)).toEqual([...data.values()]);
  expect(values.slice(310)).toEqual(
    series(daily, NOW + 310 * SAMPLE, 20).map((mw) => expect.closeTo(mw, -0.5)),
  );
});
